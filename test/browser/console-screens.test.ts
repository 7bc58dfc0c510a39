// Goes through every screen in French, at a desk and on a phone. CLAIMSMITH_TEST_SCREENSHOTS names a folder for pictures.
import { join } from "node:path";
import { expect, test } from "vitest";
import { BIRTH, birthProject, birthsCsv } from "../server/console-births.ts";
import { answer, codeOf, presentTo, receive } from "../server/wallet.ts";
import {
  button,
  checkRows,
  confirm,
  DESK,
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
  signIn,
  textsOf,
  upload,
  violationsIn,
} from "./console-page.ts";

const PEOPLE = ["Enfant", "Mère", "Père"];

/** Gives a function that holds the screen in view to axe-core's rules, and to the width of the window. */
function inspector(page, size) {
  return async (screen) => {
    const violations = await violationsIn(page);
    const width = await page.evaluate(() => document.documentElement.scrollWidth);
    expect
      .soft({ screen, violations, width })
      .toEqual({ screen, violations: [], width: page.viewportSize().width });
    const folder = process.env.CLAIMSMITH_TEST_SCREENSHOTS;
    if (folder === undefined) return;
    const fullPage = (await page.getByRole("dialog").count()) === 0;
    if (fullPage) await page.evaluate(() => scrollTo(0, 0));
    await page.screenshot({ path: join(folder, `${size}-${screen}.png`), fullPage });
  };
}

async function issueCards(page, inspect) {
  await goTo(page, "Délivrer");
  await inspect("upload");
  await upload(page, birthsCsv(), "naissances.csv");
  expect(await page.getByLabel("correspondance du projet (naissances.yaml)").isChecked()).toBe(true);
  await page.getByLabel("Les associer ici").check();
  expect((await textsOf(page.locator(".matches h3"))).slice(2)).toEqual(PEOPLE);
  expect(await field(page, "Mère : Prénom").inputValue()).toBe("Prénom de la mère");
  await field(page, "Enfant : Sexe : G").selectOption({ label: "Masculin" });
  await field(page, "Enfant : Sexe : F").selectOption({ label: "Féminin" });
  await inspect("mapping");

  // The form proposes to skip the annulled birth. If that is undone, the review still holds it back.
  expect(await page.getByLabel("ANNULÉ (1 ligne)").isChecked()).toBe(true);
  await field(page, "Écarter des lignes selon la colonne 1").selectOption("");
  await checkRows(page);
  expect(await rowsOf(page, "Lignes qui semblent closes")).toEqual([
    ["4", "N-103", "État de l'acte", "ANNULÉ"],
  ]);
  expect((await rowsOf(page, "Lignes refusées"))[0][4]).toContain("Cette date n’existe pas");
  expect(await textsOf(page.locator("th.whose"))).toEqual(PEOPLE);
  expect((await rowsOf(page, "Ce qui sera signé"))[0]).toEqual([
    "2",
    "N-101",
    "N-101",
    "Binta",
    "Cissé",
    "13 janvier 2025",
    "Sokhna",
    "Lamine",
  ]);
  await inspect("review");
  await button(page, "Délivrer 22 cartes ou certificats").click();
  await inspect("confirm");
  await confirm(page, "Signer et délivrer");
  await heading(page, "22 cartes ou certificats").waitFor();
  await inspect("issued");

  await button(page, "Imprimer").click();
  const cards = page.frameLocator("iframe").locator(".card");
  await cards.nth(21).waitFor();
  expect(await cards.count()).toBe(22);
  expect(await cards.first().textContent()).toMatch(/Mère.*Sokhna.*Père.*Lamine/s);
  await inspect("print");
  await confirm(page, "Fermer");
  return JSON.parse((await downloaded(page, "Télécharger le fichier")).split("\n")[0]).credential;
}

async function syncRegistry(page, inspect, project) {
  project.writeRegistry(
    birthsCsv(26)
      .replace("Omar", "Oumar")
      .replace(/N-104.*\n/, ""),
  );
  await goTo(page, "Mettre à jour");
  await button(page, "Afficher le plan").click();
  expect((await rowsOf(page, "Changements")).slice(0, 3)).toEqual([
    ["N-104", "Révoquer", "Le dossier a quitté le registre"],
    ["N-102", "Remplacer", "Le dossier a changé"],
    ["N-125", "Délivrer", ""],
  ]);
  await inspect("sync");
  await button(page, "Appliquer ce plan").click();
  await confirm(page, "Appliquer ce plan");
  await heading(page, "3 cartes ou certificats").waitFor();
}

async function replaceCard(page, inspect) {
  await goTo(page, "Dossiers");
  await button(page, "Suivant").click();
  await button(page, "N-101").waitFor({ state: "detached" });
  await button(page, "Précédent").click();
  await button(page, "N-101").waitFor();
  await inspect("records");
  await button(page, "N-106").click();
  await button(page, "Remplacer une carte perdue").click();
  await inspect("replace");
  await confirm(page, "Révoquer et remplacer");
  await heading(page, "1 carte ou certificat").waitFor();
  expect((await rowsOf(page, "Attestations")).map((cells) => cells[2])).toEqual(["Valide", "Révoquée"]);
  await inspect("record");
}

async function askWallet(page, inspect, service) {
  const { offer_uri: link } = (await service.api("/offers", { credential: BIRTH, key: "N-101" })).body;
  const held = await receive(service, await codeOf(service, link), { type: BIRTH });
  await goTo(page, "Demander");
  await field(page, "Attestation à demander").selectOption(BIRTH);
  expect(await textsOf(page.locator(".person .whose"))).toEqual(PEOPLE);
  await field(page, "Père : Prénom").check();
  await field(page, "Enfant : Sexe").check();
  await button(page, "Afficher le code QR").click();
  const request = Object.fromEntries(new URL(await scan(page)).searchParams);
  await inspect("ask");
  const credential = [await presentTo(service, request, held, ["father.given_name", "child.sex"])];
  await answer(service, request, { credential });
  await heading(page, "Acceptée").waitFor();
  expect(await lineOf(page.getByRole("group", { name: "Père", exact: true }), "Prénom")).toBe("Lamine");
  expect(await lineOf(page.getByRole("group", { name: "Enfant", exact: true }), "Sexe")).toBe("Féminin");
  expect(await lineOf(page, "Présentée par son titulaire")).toBe("Oui");
  expect(await page.getByText("Binta").count()).toBe(0);
}

test.each([
  ["desk", { viewport: DESK }],
  ["phone", { viewport: PHONE, colorScheme: "dark" }],
])("every screen works in French and passes axe-core: %s", async (size, tab) => {
  const project = birthProject();
  const service = await serviceWith(project.options);
  const { page, faults } = await openConsole(service, tab);
  const inspect = inspector(page, size);
  await page.getByText("État civil d’Exemple").waitFor();
  await inspect("sign-in");
  await signIn(page);
  await page.getByText("Rien n’a encore été délivré.").waitFor();

  const card = await issueCards(page, inspect);
  await syncRegistry(page, inspect, project);
  await replaceCard(page, inspect);

  await goTo(page, "Vérifier");
  await field(page, "Attestation").fill(card);
  await page.keyboard.press("Enter");
  await heading(page, "Acceptée").waitFor();
  expect(await textsOf(page.locator(".person .whose"))).toEqual(PEOPLE);
  expect(await lineOf(page.getByRole("group", { name: "Mère", exact: true }), "Prénom")).toBe("Sokhna");
  await inspect("accepted");
  await field(page, "Attestation").fill("pas une attestation");
  await page.keyboard.press("Enter");
  await page.getByText("Ce n’est pas une attestation").waitFor();
  await inspect("refused");
  await askWallet(page, inspect, service);

  await goTo(page, "À remettre");
  await button(page, "Retirer").nth(2).click();
  await confirm(page, "Retirer");
  await heading(page, "22 cartes ou certificats").waitFor({ state: "detached" });
  await inspect("hand-out");

  await goTo(page, "Journal d’audit");
  await rowsOf(page, "Journal d’audit");
  await inspect("audit");
  await button(page, "N-106").first().click();
  await button(page, "N-101").first().waitFor({ state: "detached" });
  expect(new Set((await rowsOf(page, "Journal d’audit")).map((cells) => cells[3]))).toEqual(
    new Set(["N-106"]),
  );

  await goTo(page, "Vue d’ensemble");
  await page.getByText("2 lots attendent").waitFor();
  expect(await rowsOf(page, "Attestations par type")).toEqual([["Acte de naissance", "24", "0", "3", "0"]]);
  await page.getByText("22 attestations délivrées").waitFor();
  await inspect("overview");
  if (size === "phone") {
    await button(page, "Menu").click();
    await inspect("menu");
  }
  expect(faults).toEqual([]);
});
