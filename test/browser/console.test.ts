import ExcelJS from "exceljs";
import { expect, test } from "vitest";
import { createIssuer, createKey, publicKeyOf } from "../../src/index.ts";
import { BIRTH, BIRTH_FIELDS, birthModel, birthProject, birthsCsv } from "../server/console-births.ts";
import { startLogin } from "../server/mock-login.ts";
import { staffLoginAt } from "../server/staff-browser.ts";
import { codeOf, receive, TYPE } from "../server/wallet.ts";
import { amina, ISSUER } from "../support/issuing.ts";
import { API_TOKEN, newToken, tokensCommand } from "../support/server.ts";
import {
  button,
  checkRows,
  confirm,
  downloaded,
  field,
  goTo,
  heading,
  lineOf,
  openConsole,
  PHONE,
  rowsOf,
  scan,
  serviceWith,
  signedIn,
  signIn,
  textsOf,
  upload,
  violationsIn,
} from "./console-page.ts";

const MARKUP = "<img src=x onerror=alert(1)><b id=injected>Ba</b>";
/** Made-up people. `known as` is not matched to a claim, and the dates do not show their order. */
const PEOPLE = `id,given_name,known as,dob,gender,status,${MARKUP}
007,${MARKUP},Diallo,03/04/1988,F,ACTIVE,x
008,Moussa,Ndiaye,02/11/1975,M,ACTIVE,x
009,Fatou,Sow,${MARKUP},F,ACTIVE,x
`;

const injected = (page) => page.locator("#injected, img[src=x]").count();
const menuOf = (page) => textsOf(page.getByRole("navigation").getByRole("link"));
const readyRows = (page) => rowsOf(page, "Ce qui sera signé");

async function checkPeople(page) {
  await field(page, "Attestation à délivrer").selectOption(TYPE);
  await upload(page, PEOPLE);
  await field(page, "Date de naissance : Ordre de la date").selectOption("DD/MM/YYYY");
  await field(page, "Système de codes").selectOption("openimis");
  await checkRows(page);
}

test("the token is checked, stays out of addresses, and is kept for the tab alone", async () => {
  const service = await serviceWith();
  const { page } = await openConsole(service);
  const addresses = [];
  page.on("request", (request) => addresses.push(request.url()));
  await field(page, "Jeton d’accès").fill("a-wrong-token");
  await page.keyboard.press("Enter");
  await page.getByRole("alert").getByText("n’accepte pas ce jeton").waitFor();
  await signIn(page);
  await page.reload();
  await heading(page, "Vue d’ensemble").waitFor();
  expect(await page.evaluate(() => [localStorage.length, document.cookie])).toEqual([0, ""]);
  const reference = await page.getByRole("link", { name: "Documentation" }).evaluate((link) => link.href);
  expect((await service.request(reference)).headers.get("content-type")).toContain("text/html");

  await button(page, "Se déconnecter").click();
  await field(page, "Jeton d’accès").waitFor();
  expect(await page.evaluate(() => sessionStorage.length)).toBe(0);
  expect(
    addresses.filter((address) => address.includes(API_TOKEN) || !address.startsWith(service.url)),
  ).toEqual([]);
});

test("the language is the browser's or else English, until another is chosen", async () => {
  const service = await serviceWith();
  const { page } = await openConsole(service, { locale: "de-DE", address: "#ask" });
  await field(page, "Access token").fill(API_TOKEN);
  await page.keyboard.press("Enter");
  await heading(page, "Ask a wallet").waitFor();
  await field(page, "Language").selectOption("es");
  await heading(page, "Solicitar").waitFor();
  await page.goto(`${service.url}/console/#ask`);
  await field(page, "Fecha de nacimiento").waitFor();
  expect(await page.locator("html").getAttribute("lang")).toBe("es");
});

test("each role sees only what it may do, and a revoked token is signed out", async () => {
  const service = await serviceWith(birthProject().options);
  await service.api("/credentials", { credential: TYPE, subject: amina(), key: "007" });
  const { page, faults } = await openConsole(service, { address: "#issue" });
  for (const [role, menu] of [
    ["verifier", ["Vérifier", "Demander"]],
    ["registrar", ["Vue d’ensemble", "Délivrer", "Mettre à jour", "À remettre", "Dossiers"]],
    ["auditor", ["Vue d’ensemble", "Dossiers", "Journal d’audit"]],
  ]) {
    await signIn(page, (await newToken(service, role, role)).authorization.split(" ")[1]);
    expect(await menuOf(page)).toEqual(menu);
    expect(await heading(page, "Délivrer des attestations").count()).toBe(Number(role === "registrar"));
    if (role !== "auditor") await button(page, "Se déconnecter").click();
  }
  await button(page, "Dossier 007").click();
  await rowsOf(page, "Attestations");
  expect(await button(page, "Révoquer").count()).toBe(0);
  expect(faults).toEqual([]);

  await tokensCommand(service, "revoke", "auditor");
  await goTo(page, "Journal d’audit");
  await page.getByText("Votre session a pris fin").waitFor();
  expect(await page.getByText("007").count()).toBe(0);
});

test("staff sign in at their own login, and out again", async () => {
  const login = await startLogin();
  const service = await serviceWith({ staffLogin: staffLoginAt(login) });
  const { page } = await openConsole(service);
  await page.route("**/staff/sign-in", async (route) => {
    const response = await route.fetch({ maxRedirects: 0 });
    const idToken = { sub: "awa", groups: ["verifiers"] };
    const location = login.signIn(response.headers().location, "", { idToken, userinfo: { sub: "awa" } });
    await route.fulfill({ response, headers: { ...response.headers(), location } });
  });
  const link = page.getByRole("link", { name: "Se connecter avec son compte" });
  await link.waitFor();
  expect(await violationsIn(page)).toEqual([]);
  await link.click();
  await heading(page, "Vérifier une attestation").waitFor();
  expect(await page.locator(".account p").textContent()).toBe("awaVérificateur");
  await button(page, "Se déconnecter").click();
  await link.waitFor();
});

test("a service that only verifies opens on checking, with the labels of the issuer's model", async () => {
  const key = await createKey();
  const issuer = await createIssuer({ id: ISSUER, key, model: birthModel });
  const trust = { issuers: [{ id: ISSUER, name: "Mairie", keys: [publicKeyOf(key)], model: birthModel }] };
  const { page, faults } = await signedIn({ verifyOnly: true, trust });
  await heading(page, "Vérifier une attestation").waitFor();
  expect((await menuOf(page)).slice(0, 2)).toEqual(["Vérifier", "Demander"]);
  await field(page, "Attestation").fill(await issuer.issue(BIRTH, { father: { given_name: "Lamine" } }));
  await page.keyboard.press("Enter");
  expect(await lineOf(page.getByRole("group", { name: "Père" }), "Prénom")).toBe("Lamine");
  await page.getByText("Délivrée par Mairie").waitFor();
  await goTo(page, "Demander");
  expect(await field(page, "Attestation à demander").inputValue()).toBe(BIRTH);
  expect(faults).toEqual([]);
});

test("a spreadsheet is mapped, corrected and issued once, with its markup shown as text", async () => {
  const { service, page, faults } = await signedIn({ address: "#issue" });
  await checkPeople(page);
  expect(await page.locator(".unsure", { hasText: "Date de naissance" }).textContent()).toContain(
    "se lisent de deux façons",
  );

  await field(page, "Nom de famille").selectOption("known as");
  expect(await heading(page, "Relire et délivrer").count()).toBe(0);
  await checkRows(page);
  expect((await readyRows(page))[0]).toEqual(
    expect.arrayContaining([MARKUP, "Diallo", "3 avril 1988", "Féminin"]),
  );
  expect((await rowsOf(page, "Lignes refusées"))[0].slice(0, 4)).toEqual([
    "4",
    "009",
    "dobDate de naissance",
    MARKUP,
  ]);
  expect(await injected(page)).toBe(0);
  expect(await downloaded(page, "Télécharger les lignes refusées")).toContain("009,Fatou");
  expect(await downloaded(page, "Télécharger la correspondance")).toContain(
    '"family_name": { column: "known as" }',
  );

  await button(page, "Délivrer 2 attestations").click();
  await button(page, "Signer et délivrer").dblclick();
  const lines = (await downloaded(page, "Télécharger le fichier")).trim().split("\n");
  expect(lines.map((line) => JSON.parse(line).key)).toEqual(["007", "008"]);
  expect((await service.api("/status", { key: "007", action: "show" })).body.credentials).toHaveLength(1);

  await checkRows(page);
  expect(await button(page, "Délivrer 0 attestation").isDisabled()).toBe(true);
  await page.getByLabel("Délivrer aussi pour les 2 dossiers").check();
  expect(await button(page, "Délivrer 2 attestations").isEnabled()).toBe(true);

  await goTo(page, "Vérifier");
  await field(page, "Attestation").fill(lines[0]);
  await button(page, "Vérifier").click();
  expect(await lineOf(page, "Prénom")).toBe(MARKUP);
  expect(await injected(page)).toBe(0);
  expect(faults).toEqual([]);
});

test("the form keeps a key of two columns, words for no value and a code table, and skips rows by any value", async () => {
  const { page } = await signedIn({ address: "#issue" });
  const rows = [
    "H1,1,H,N/A,",
    "H1,2,M,Ba,l'an `\\ dernier",
    "H2,1,M,Sow,ici",
    "H2,2,N/A,Fall,ici",
    "H3,1,H,Ba,ici",
  ];
  await field(page, "Attestation à délivrer").selectOption(TYPE);
  await upload(
    page,
    `household_id,line_no,gender,family_name,vu l'an,date_of_birth,enrollment_status\n${rows.map((row) => `${row},1990-01-02,active\n`).join("")}`,
  );
  await field(page, "Genre : H").selectOption("male");
  await field(page, "Genre : M").selectOption("female");
  await field(page, "Écarter des lignes selon la colonne 1").selectOption("vu l'an");
  await button(page, "Contrôler les lignes").click();
  expect(await page.locator("select:invalid").count()).toBe(1);
  await page.getByLabel("dernier (1 ligne)").check();
  await checkRows(page);
  const shown = (await readyRows(page)).map(([, key, , name, , , gender]) => [key, name, gender]);
  expect(shown).toEqual([
    ["H1:1", "", "Masculin"],
    ["H2:1", "Sow", "Féminin"],
    ["H2:2", "Fall", ""],
    ["H3:1", "Ba", "Masculin"],
  ]);
});

test("letters whose answer was lost are found, and printed with their PINs apart", async () => {
  const { page } = await signedIn({ address: "#issue", ...birthProject("wallet").options });
  await upload(page, birthsCsv(2));
  await checkRows(page);
  await page.route("**/console/issue", (route) => route.fetch().then(() => route.abort()));
  await button(page, "Délivrer 2 lettres").click();
  await confirm(page, "Signer et délivrer");
  await page.getByRole("alert").getByText("le travail est peut-être fait").waitFor();
  await confirm(page, "Annuler");

  await goTo(page, "À remettre");
  await button(page, "Imprimer").click();
  const sheets = page.frameLocator("iframe");
  await sheets.locator(".letter").nth(1).waitFor();
  expect(await sheets.locator(".pin").count()).toBe(0);
  await field(page, "À imprimer").selectOption("pins");
  await sheets.locator(".pin").nth(1).waitFor();
  expect(await downloaded(page, "Télécharger les pages")).toContain(
    await sheets.locator(".pin").first().textContent(),
  );
});

test("a sync that would sign an annulled birth, or that a guard stops, says why, and can't be applied", async () => {
  const project = birthProject();
  const { page } = await signedIn({ address: "#sync", ...project.options });
  await button(page, "Afficher le plan").click();
  await button(page, "Appliquer ce plan").click();
  await confirm(page, "Appliquer ce plan");
  await heading(page, "Le plan a été appliqué.").waitFor();
  project.writeMapping(BIRTH_FIELDS);
  await button(page, "Afficher le plan").click();
  expect((await rowsOf(page, "Lignes qui semblent closes"))[0][1]).toBe("N-103");
  expect(await button(page, "Appliquer ce plan").isDisabled()).toBe(true);
  project.writeRegistry(birthsCsv(10));
  await button(page, "Afficher le plan").click();
  await page.getByText("Le registre est peut-être incomplet").waitFor();
  expect(await button(page, "Appliquer ce plan").count()).toBe(0);
  expect(await violationsIn(page)).toEqual([]);
});

test("a dropped workbook is read through a pasted mapping, and its rows are paged and searched", async () => {
  const { page } = await signedIn({ address: "#issue" });
  const workbook = new ExcelJS.Workbook();
  const people = Array.from({ length: 12 }, (_, index) => [
    `K${index}`,
    index === 11 ? "Aïssatou" : "Awa",
    "1990-01-02",
    "active",
  ]);
  workbook
    .addWorksheet("People")
    .addRows([["id", "given_name", "date_of_birth", "enrollment_status"], ...people]);
  const dataTransfer = await page.evaluateHandle(
    (bytes) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([new Uint8Array(bytes)], "people.xlsx"));
      return transfer;
    },
    [...(await workbook.xlsx.writeBuffer())],
  );
  await field(page, "Attestation à délivrer").selectOption(TYPE);
  await page.locator(".drop").dispatchEvent("drop", { dataTransfer });

  await page.getByLabel("Écrire ou coller").check();
  await field(page, "Correspondance").fill("query: select 1");
  await button(page, "Contrôler les lignes").click();
  const alert = page.getByRole("alert").filter({ hasText: "La correspondance contient une erreur" });
  expect(await alert.textContent()).toContain("can't be used in the console");
  expect(await violationsIn(page)).toEqual([]);
  await field(page, "Correspondance").fill("key: id");
  await checkRows(page);
  await button(page, "Suivant").click();
  expect((await readyRows(page)).map(([, key]) => key)).toEqual(["K10", "K11"]);
  await page.getByRole("searchbox").fill("aissa");
  expect((await readyRows(page)).map(([, key]) => key)).toEqual(["K11"]);
});

test("on a phone, a row's offer reaches a wallet with its PIN or without one", async () => {
  const { service, page, faults } = await signedIn({ address: "#issue", tab: { viewport: PHONE } });
  await checkPeople(page);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(PHONE.width);
  for (const [row, key, withPin] of [
    [2, "007", true],
    [3, "008", false],
  ]) {
    await button(page, `Code QR pour la ligne ${row}`).click();
    await page.getByLabel("Protéger par un code PIN").setChecked(withPin);
    if (withPin) expect(await violationsIn(page)).toEqual([]);
    await button(page, "Afficher le code QR").click();
    const code = await codeOf(service, await scan(page));
    if (withPin) expect(await violationsIn(page)).toEqual([]);
    const pins = await page.locator(".pin strong").allTextContents();
    expect(pins).toHaveLength(Number(withPin));
    await receive(service, code, { pin: pins[0] });
    expect((await service.api("/status", { key, action: "show" })).body.status).toBe("valid");
    await page.keyboard.press("Escape");
  }
  expect(faults).toEqual([]);
});

test("a record is suspended, reinstated and revoked, each only once confirmed", async () => {
  const { service, page, faults } = await signedIn({ address: "#records" });
  await service.api("/credentials", { credential: TYPE, subject: amina(), key: MARKUP });
  const stored = async () => (await service.api("/status", { key: MARKUP, action: "show" })).body.status;
  await field(page, "Identifiant du dossier").fill(MARKUP);
  await page.keyboard.press("Enter");
  await button(page, "Révoquer").click();
  await confirm(page, "Annuler");
  expect(await stored()).toBe("valid");

  for (const [action, status] of [
    ["Suspendre", "suspended"],
    ["Rétablir", "valid"],
    ["Révoquer", "revoked"],
  ]) {
    await button(page, action).press("Enter");
    await page.keyboard.insertText(`<b id=injected>${action}`);
    await page.keyboard.press("Enter");
    await page.getByRole("cell", { name: `<b id=injected>${action}` }).waitFor();
    expect(await stored()).toBe(status);
  }
  expect((await rowsOf(page, "Historique")).map((cells) => cells[2])).toEqual([
    "Révoquée",
    "Valide",
    "Suspendue",
  ]);
  expect(await button(page, "Rétablir").count()).toBe(0);
  await button(page, "Journal d’audit").click();
  expect((await rowsOf(page, "Journal d’audit"))[0].slice(3)).toEqual([MARKUP, "<b id=injected>Révoquer"]);
  expect([await injected(page), page.url().includes("injected")]).toEqual([0, false]);
  expect(faults).toEqual([]);
});

test("a pasted credential shows each check and each code's mapping, and a refusal shows no claim", async () => {
  const { service, page, faults } = await signedIn({
    address: "#verify",
    system: "openimis",
    keepCodes: true,
  });
  const subject = amina({ gender: "F", enrollment: { enrollment_status: "ACTIVE" } });
  const { credential } = (await service.api("/credentials", { credential: TYPE, subject, key: "007" })).body;
  await field(page, "Attestation").fill(credential);
  await button(page, "Vérifier").click();
  expect(await lineOf(page, "Signée par un émetteur reconnu")).toBe("Oui");
  expect(await lineOf(page, "Présentée par son titulaire")).toBe("Non contrôlé");
  await page.getByText("Codes traduits").click();
  expect(await rowsOf(page, "Codes traduits")).toContainEqual(["Genre", "openimis", "F", "female"]);

  await field(page, "Attestation").fill("another token");
  expect(await heading(page, "Acceptée").count()).toBe(0);

  await service.api("/status", { key: "007", action: "revoke" });
  await field(page, "Attestation").fill(credential);
  await button(page, "Vérifier").click();
  await page.getByText("L’émetteur l’a révoquée.").waitFor();
  expect(await lineOf(page, "Ni suspendue ni révoquée")).toBe("Non");
  expect(await page.getByText("Amina").count()).toBe(0);
  expect(faults).toEqual([]);
});
