import { expect, test } from "vitest";
import { birthProject } from "../server/console-births.ts";
import { newToken } from "../support/server.ts";
import { button, openConsole, serviceWith, signIn } from "./console-page.ts";

test("a monitor is told that the console has nothing for it, and can sign out", async () => {
  const service = await serviceWith(birthProject().options);
  const { page, faults } = await openConsole(service);
  await signIn(page, (await newToken(service, "scraper", "monitor")).authorization.split(" ")[1]);
  await page.getByText("Votre rôle n’a rien à faire").waitFor();
  await button(page, "Se déconnecter").click();
  await page.getByText("Votre rôle n’a rien à faire").waitFor({ state: "detached" });
  expect(faults).toEqual([]);
});
