/** Runs every check that fits the project. One that fails holds up only those that need its result. */

import { existsSync } from "node:fs";
import type { Authority } from "../../issuer/authority.ts";
import { storeKeyOf } from "../../issuer/ledger/signing-keys.ts";
import { readPublishedLists } from "../../issuer/status/published-lists.ts";
import { secondsOf } from "../../issuer/time.ts";
import { type StoreExaminer, sqliteFileOf } from "../../issuer/upkeep/examine.ts";
import type { Model } from "../../vocab/model.ts";
import type { Context } from "../context.ts";
import { privateFilesOf } from "../key-file.ts";
import { type CommonFlags, openModel, PROJECT_FILE, readSettings, type Settings } from "../settings.ts";
import { storeLocation } from "../store-access.ts";
import { checkFileModes } from "./files.ts";
import { type Check, type Finding, Findings } from "./finding.ts";
import { checkCertificate, openAuthority } from "./key.ts";
import { fetchFromWeb, PUBLISH, readFromFolder } from "./publication.ts";
import { checkPublication, RECOVER } from "./published.ts";
import { checkRegistries } from "./registries.ts";
import {
  checkAddress,
  checkIssuerAddresses,
  checkListAddresses,
  checkLoginAddresses,
  checkPolicy,
} from "./settings.ts";
import { checkKeyInStore, checkRuns, checkStore, MEND_STORE, openStore } from "./store.ts";
import { checkTrust } from "./trust.ts";

export interface DoctorFlags extends CommonFlags {
  /** The folder of the published lists. Without it they are fetched. */
  readonly published?: string;
  readonly offline?: boolean;
}

const USUAL_TRUST_FILE = "trust.yaml";
const MEND_FIRST = "Mend that first, and run this again.";

class Examination {
  readonly #context: Context;
  readonly #flags: DoctorFlags;
  readonly #settings: Settings;
  readonly #findings: Finding[];
  readonly #now: Date;
  readonly #privateFiles: string[] = [];
  #model: Model | undefined;
  #authority: Authority | undefined;
  /** Set once it is known to be current and the issuer's own. */
  #store: StoreExaminer | undefined;
  #isStoreUnused = false;

  constructor(context: Context, flags: DoctorFlags, settings: Settings, findings: Finding[]) {
    this.#context = context;
    this.#flags = flags;
    this.#settings = settings;
    this.#findings = findings;
    this.#now = flags.now ?? new Date();
  }

  async run(): Promise<void> {
    const { issuer, key, store } = this.#settings;
    const issues = (issuer ?? key) !== undefined;
    try {
      await this.#openModel();
      if (issues || store !== undefined) await this.#openStore();
      await this.#checkAddresses(issues);
      if (issues) await this.#checkIssuing();
      checkFileModes(this.#about("files"), this.#context, this.#privateFiles);
      await this.#checkTrust(issues);
    } finally {
      await Promise.all([this.#store?.close(), this.#authority?.close()]);
    }
  }

  #about(check: Check): Findings {
    return new Findings(check, this.#findings);
  }

  async #openModel(): Promise<void> {
    const found = this.#about("model");
    const fix = `Mend the model, or "model" in ${PROJECT_FILE}.`;
    this.#model = await found.attempt(() => openModel(this.#context, this.#settings), fix);
    found.pass("The model loads.");
  }

  async #openStore(): Promise<void> {
    const found = this.#about("store");
    if (this.#settings.store === undefined) {
      found.warn(
        "No store is set, so no credential can be revoked.",
        `Add "store: claimsmith.db" to ${PROJECT_FILE}.`,
      );
      return;
    }
    await found.attempt(async () => {
      const location = storeLocation(this.#context, this.#settings);
      const file = sqliteFileOf(location.address, location.cwd);
      if (file !== undefined) this.#privateFiles.push(file, `${file}-wal`);
      const store = await openStore(found, location);
      this.#isStoreUnused = store === "unused";
      if (typeof store !== "object") return;
      try {
        if (await checkStore(found, store, this.#settings.issuer)) this.#store = store;
      } finally {
        if (this.#store === undefined) await store.close();
      }
    }, MEND_STORE);
  }

  async #checkAddresses(issues: boolean): Promise<void> {
    const found = this.#about("addresses");
    const { url } = this.#settings;
    if (issues) await checkIssuerAddresses(found, this.#settings, this.#model);
    else if (url !== undefined)
      checkAddress(
        found,
        "The url",
        url,
        `Set "url" in ${PROJECT_FILE} to the HTTPS address at which wallets reach you.`,
      );
    checkLoginAddresses(found, this.#settings);
    await found.attempt(
      async () => checkListAddresses(found, this.#settings, (await this.#store?.lists()) ?? []),
      MEND_STORE,
    );
    found.pass("No address is an example or a local one.");
  }

  async #checkIssuing(): Promise<void> {
    const [store, model, now] = [this.#store, this.#model, this.#now];
    checkPolicy(this.#about("policy"), this.#settings);
    await this.#checkKey();
    if (store !== undefined) {
      const found = this.#about("runs");
      await found.attempt(() => checkRuns(found, store), MEND_STORE);
    }
    const { project = {} } = this.#settings;
    if (model === undefined)
      this.#about("registries").skip("They can't be read without the model.", MEND_FIRST);
    else await checkRegistries(this.#about("registries"), this.#context, { project, model, now });
    const found = this.#about("published");
    await found.attempt(() => this.#checkPublished(found), PUBLISH);
  }

  async #checkKey(): Promise<void> {
    const found = this.#about("key");
    const files = await found.attempt(() => privateFilesOf(this.#settings), `Mend "key" in ${PROJECT_FILE}.`);
    if (files === undefined) return;
    this.#privateFiles.push(...files);
    this.#authority = await openAuthority(found, this.#context, this.#settings, this.#model);
    if (this.#authority === undefined) return;
    const { keyring, identity } = this.#authority;
    if (this.#store !== undefined) await checkKeyInStore(found, this.#store, keyring);
    else if (this.#settings.store !== undefined)
      await found.attempt(() => storeKeyOf(keyring), `Set "secret" in ${PROJECT_FILE}.`);
    found.pass(`The key ${keyring.signer.kid} opens.`);
    checkCertificate(this.#about("certificate"), identity, secondsOf(this.#now));
  }

  async #checkPublished(found: Findings): Promise<void> {
    const [store, { issuer }, { published: folder, offline }] = [this.#store, this.#settings, this.#flags];
    const place = folder === undefined ? undefined : { folder, cwd: this.#context.environment.cwd };
    if (this.#isStoreUnused && place !== undefined && (await readPublishedLists(place)).length > 0) {
      found.fail(`${folder} has published lists, and their store is missing.`, RECOVER);
    } else if (store === undefined || issuer === undefined) {
      found.skip(
        "There is no store to compare the lists with.",
        'Run this again once "store" is in order and has issued.',
      );
    } else if (place === undefined && offline) {
      found.skip("The lists were not fetched.", "Leave out --offline, or pass --published DIR.");
    } else {
      const own = await store.lists();
      const publication = await (place
        ? readFromFolder(found, place, issuer, own)
        : fetchFromWeb(found, issuer, own));
      await checkPublication(found, store, publication, { issuer, now: secondsOf(this.#now) });
    }
  }

  async #checkTrust(issues: boolean): Promise<void> {
    const found = this.#about("trust");
    const [model, { issuer }] = [this.#model, this.#settings];
    let file = this.#settings.trust;
    if (file === undefined && !issues) {
      file = USUAL_TRUST_FILE;
      found.warn(
        `No setting names ${file}, so each command needs --trust.`,
        `Add "trust: ${file}" to ${PROJECT_FILE}.`,
      );
    }
    if (file === undefined) return;
    if (model === undefined) return found.skip(`${file} can't be read without the model.`, MEND_FIRST);
    const keys = await found.attempt(() => this.#store?.keys(), MEND_STORE);
    const own = issuer === undefined ? undefined : { id: issuer, keys: keys ?? [] };
    await checkTrust(found, this.#context, { file, model, now: secondsOf(this.#now), own });
  }
}

export async function examineProject(context: Context, flags: DoctorFlags): Promise<Finding[]> {
  const findings: Finding[] = [];
  const found = new Findings("project", findings);
  const settings = await found.attempt(() => readSettings(context, flags), `Mend ${PROJECT_FILE}.`);
  if (settings === undefined) return findings;
  if (
    (settings.issuer ?? settings.key ?? settings.trust) === undefined &&
    !existsSync(context.path(USUAL_TRUST_FILE))
  ) {
    found.fail(
      "Neither an issuer nor a trust file is set.",
      'Run this in your project\'s folder. "claimsmith init" makes one.',
    );
    return findings;
  }
  found.pass(
    (settings.issuer ?? settings.key) === undefined ? "This project only verifies." : "This project issues.",
  );
  await new Examination(context, flags, settings, findings).run();
  return findings;
}
