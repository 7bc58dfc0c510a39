import { afterAll, expect, test } from "vitest";
import { startLogin } from "../server/mock-login.ts";
import { staffLoginAt } from "../server/staff-browser.ts";
import { launchBrowser } from "../support/browser.ts";
import { listeningService } from "../support/server.ts";

const [browser, login] = [await launchBrowser(), await startLogin()];
afterAll(() => browser.close());

test("the session's cookie survives the way back from another site, and that site can't use it", async () => {
  // To a browser, localhost and the login's 127.0.0.1 are different sites.
  const { url, logs } = await listeningService({
    host: "localhost",
    path: "/north",
    staffLogin: staffLoginAt(login),
  });
  const page = await browser.newPage();
  async function leaveFor(address, arrival = address) {
    await page.evaluate((href) => void setTimeout(() => location.assign(href)), address);
    await page.waitForURL(arrival);
  }
  const caller = () => page.evaluate(async () => (await (await fetch("../api/session")).json()).caller);

  await page.goto(`${url}/staff/sign-in`);
  const atLogin = page.url();
  await leaveFor(
    login.signIn(atLogin, "", { idToken: { sub: "awa", groups: ["registrars"] } }),
    `${url}/console/`,
  );
  expect(await caller()).toEqual({ actor: "staff:awa", roles: ["registrar"] });
  expect(await page.evaluate(() => document.cookie)).toBe("");

  await page.goto(atLogin);
  await page.evaluate(
    (address) => fetch(address, { method: "POST", mode: "no-cors", credentials: "include" }).catch(() => {}),
    `${url}/api/session/end`,
  );
  expect(logs.map(({ code }) => code)).toContain("cross_site_request");
  await page.goto(`${url}/console/`);
  expect((await caller()).actor).toBe("staff:awa");
});
