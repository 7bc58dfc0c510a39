/** The console in a French browser, and the steps that its tests share. */
import { readFileSync } from "node:fs";
import axe from "axe-core";
import { renderSVG } from "uqr";
import { afterAll, expect } from "vitest";
import { launchBrowser, openTab } from "../support/browser.ts";
import { API_TOKEN, listeningService } from "../support/server.ts";

export const DESK = { width: 1360, height: 860 };
export const PHONE = { width: 360, height: 740 };

const browser = await launchBrowser();
afterAll(() => browser.close());

/** Playwright takes the no-break space before a French colon for a plain one, and so does this. */
const plain = (text) => text.replaceAll("\u00a0", " ");

export const button = (scope, name) => scope.getByRole("button", { name, exact: true });
export const heading = (page, name) => page.getByRole("heading", { name, exact: true });
export const field = (page, label) => page.getByLabel(label, { exact: true }).filter({ visible: true });
export const textsOf = async (locator) => (await locator.allTextContents()).map(plain);
export const lineOf = (scope, term) =>
  scope.locator(".lines div", { hasText: term }).locator("dd").textContent();
export const confirm = (page, name) => button(page.getByRole("dialog"), name).click();

export async function rowsOf(page, name) {
  const table = page.getByRole("table", { name, exact: true });
  await table.waitFor();
  return table
    .locator("tbody tr")
    .evaluateAll((rows) => rows.map((row) => [...row.cells].map((cell) => cell.textContent)));
}

export async function openConsole(service, { address = "", ...tab } = {}) {
  const opened = await openTab(browser, { locale: "fr-SN", viewport: DESK, ...tab });
  opened.page.setDefaultTimeout(60_000);
  await opened.page.goto(`${service.url}/console/${address}`);
  return opened;
}

export async function signIn(page, token = API_TOKEN) {
  await field(page, "Jeton d’accès").fill(token);
  await page.keyboard.press("Enter");
  await page.locator("nav").waitFor({ state: "attached" });
}

export const serviceWith = (options) => listeningService({ path: "/vc", now: () => new Date(), ...options });

export async function signedIn({ address, tab, ...options } = {}) {
  const service = await serviceWith(options);
  const { page, faults } = await openConsole(service, { address, ...tab });
  await signIn(page);
  return { service, page, faults };
}

export async function goTo(page, screen) {
  if (await button(page, "Menu").isVisible()) await button(page, "Menu").click();
  await page.getByRole("navigation").getByRole("link", { name: screen, exact: true }).click();
}

export async function upload(page, text, name = "people.csv") {
  await field(page, "Tableau").setInputFiles({ name, mimeType: "text/csv", buffer: Buffer.from(text) });
  await heading(page, "Associer les colonnes").waitFor();
}

export async function checkRows(page) {
  await button(page, "Contrôler les lignes").click();
  await heading(page, "Relire et délivrer").waitFor();
}

export async function downloaded(page, name) {
  const [download] = await Promise.all([page.waitForEvent("download"), button(page, name).click()]);
  return readFileSync(await download.path(), "utf8");
}

/** The wallet's link, once the QR code beside it is known to be a drawing of that link. */
export async function scan(page) {
  const link = await page.getByRole("link", { name: "Ouvrir dans un portefeuille" }).getAttribute("href");
  const image = page.getByRole("img", { name: "Code QR" });
  await image.evaluate((element) => element.decode());
  expect(decodeURIComponent(await image.getAttribute("src"))).toContain(
    renderSVG(link, { border: 4, ecc: "L" }),
  );
  return link;
}

/** What axe-core finds once the screen has loaded. The frame with pages to print runs no script, so it is left out. */
export async function violationsIn(page) {
  await page.waitForFunction(() => document.querySelector("[aria-busy=true]") === null);
  if (await page.evaluate(() => window.axe === undefined)) await page.evaluate(axe.source);
  return page.evaluate(async () => {
    const { violations } = await window.axe.run({ iframes: false, resultTypes: ["violations"] });
    return violations.map(({ id, nodes }) => [id, nodes.map(({ html }) => html.slice(0, 120))]);
  });
}
