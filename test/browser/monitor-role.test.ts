import { expect, test } from "vitest";
import { birthProject } from "../server/console-births.ts";
import { newToken } from "../support/server.ts";
import { button, goTo, openConsole, rowsOf, serviceWith, signIn } from "./console-page.ts";

test("a monitor finds nothing in the console and can sign out, and the trail names its token and role", async () => {
  const service = await serviceWith(birthProject().options);
  const { page, faults } = await openConsole(service);
  await signIn(page, (await newToken(service, "scraper", "monitor")).authorization.split(" ")[1]);
  await page.getByText("Votre rôle n’a rien à faire").waitFor();
  await button(page, "Se déconnecter").click();
  await signIn(page);
  await goTo(page, "Journal d’audit");
  expect((await rowsOf(page, "Journal d’audit"))[0].join()).toContain("scraper · Supervision");
  expect(faults).toEqual([]);
});
