import type { Clock } from "../clock.ts";
import { type Keyring, openKeyring } from "../crypto/keyring.ts";
import { ClaimsmithError } from "../errors.ts";
import type { SigningTemplate } from "../formats/writer.ts";
import { allowOptions } from "../options.ts";
import { loadModel } from "../vocab/load/load-model.ts";
import type { Model } from "../vocab/model.ts";
import { type Actor, libraryActor } from "./audit/actor.ts";
import type { AuditPage, AuditQuery } from "./audit/list.ts";
import { inSlices, signHere } from "./bulk/batch-signer.ts";
import type { Format } from "./formats.ts";
import {
  checkCertifiedAt,
  createIdentity,
  type Identity,
  type IdentityOptions,
  publicUrl,
} from "./identity.ts";
import { Issuance, type IssuanceSetup } from "./issuance.ts";
import type { Ledger } from "./ledger/ledger.ts";
import { type IssueTime, IssuingPlan } from "./plan.ts";
import { checkProject, type Project } from "./project.ts";
import type { StoreLocation } from "./store-admin.ts";
import { draftSubject, type IssueOptions } from "./subject.ts";
import { secondsOf } from "./time.ts";
import { only } from "./zip.ts";

export interface AuthorityOptions extends IdentityOptions, Project {
  /** What the paths of `registries` start from. */
  readonly cwd?: string;
  readonly model?: Model;
  /** For a signer, in place of its private key. */
  readonly secret?: string;
  readonly store?: StoreLocation;
  readonly url?: string;
  readonly now?: Clock;
  /** A program's own name for who acts. Any other actor comes in through `as`. */
  readonly actor?: string;
}

/** What an authority has in common with itself under other actors. */
interface Shared extends Pick<Authority, "model" | "keyring" | "identity" | "project"> {
  readonly options: AuthorityOptions;
  readonly plans: Map<string, IssuingPlan>;
  ledger?: Promise<Ledger>;
}

/** The issuing authority: who signs, by which model, into which store. Every way of issuing starts from one. */
export class Authority {
  readonly model: Model;
  readonly keyring: Keyring;
  readonly identity: Identity;
  readonly project: Project;
  readonly cwd: string;
  readonly store: StoreLocation | undefined;
  readonly now: () => Date;
  /** Whom the audit trail names for what is done through it. */
  readonly actor: Actor;
  readonly #shared: Shared;

  /** Touches no store yet, so that a faulty source leaves none behind. */
  static async create(options: AuthorityOptions): Promise<Authority> {
    const keyring = await openKeyring(options.key, options.secret);
    const identity = await createIdentity({ ...options, key: keyring.signer });
    const model = options.model ?? (await loadModel());
    const project = await checkProject(options);
    const shared = { model, keyring, identity, project, options, plans: new Map() };
    return new Authority(shared, libraryActor(options.actor));
  }

  private constructor(shared: Shared, actor: Actor) {
    const { store, cwd = process.cwd(), now = () => new Date() } = shared.options;
    this.model = shared.model;
    this.keyring = shared.keyring;
    this.identity = shared.identity;
    this.project = shared.project;
    this.cwd = cwd;
    this.store = store;
    this.now = typeof now === "function" ? now : () => now;
    this.actor = actor;
    this.#shared = shared;
  }

  /** The same authority and open store, acting for someone else. It is cheap enough to make for each request. */
  as(actor: Actor): Authority {
    return new Authority(this.#shared, actor);
  }

  /** Where its status lists are served. */
  get url(): string {
    return publicUrl(this.identity.id, this.#shared.options.url);
  }

  async plan(type: string, format: Format = "sd-jwt"): Promise<IssuingPlan> {
    const name = `${format} ${type}`;
    const plan = this.#shared.plans.get(name) ?? (await IssuingPlan.compile(this.model, type, format));
    this.#shared.plans.set(name, plan);
    return plan;
  }

  /** Opened at the first call, whose `dryRun` holds for all. */
  async ledger({ dryRun = false } = {}): Promise<Ledger> {
    const { store, keyring, identity } = this;
    if (store === undefined) throw new ClaimsmithError("invalid_argument", 'This needs a "store".');
    const options = {
      ...store,
      issuer: identity.id,
      keyring,
      url: this.#shared.options.url,
      model: this.model,
      policy: this.project.policy,
      time: secondsOf(this.now()),
      dryRun,
      actor: this.actor,
    };
    this.#shared.ledger ??= import("./ledger/ledger.ts").then(({ openLedger }) => openLedger(options));
    return this.#shared.ledger;
  }

  template(plan: IssuingPlan, { issuedAt, expiresAt, signedAt = issuedAt }: IssueTime): SigningTemplate {
    const { id, signer, keyHeader } = this.identity;
    checkCertifiedAt(this.identity, signedAt);
    return { form: plan.form, issuer: id, alg: signer.alg, keyHeader, issuedAt, expiresAt };
  }

  /** It signs on this thread, unless `terms` says otherwise. */
  async issuance(
    plan: IssuingPlan,
    time: IssueTime,
    terms: Partial<Pick<IssuanceSetup, "signBatch" | "run" | "includeStopped" | "event">> = {},
  ): Promise<Issuance> {
    const signBatch = terms.signBatch ?? inSlices(await signHere(this.template(plan, time), this.keyring));
    const ledger = this.store && (await this.ledger());
    return new Issuance({ ...terms, plan, time, signBatch, ledger, actor: this.actor });
  }

  /** Throws `invalid_record` for a bad subject, and `record_stopped` where the policy refuses it. */
  async issue(
    type: string,
    subject: object,
    options: IssueOptions = {},
  ): Promise<{ credential: string; warnings: string[] }> {
    allowOptions(options, [
      "format",
      "holderKey",
      "system",
      "keepCodes",
      "sub",
      "key",
      "includeStopped",
      "now",
    ]);
    const plan = await this.plan(type, options.format);
    const time = plan.timeAt(options.now ?? this.now());
    const { draft } = draftSubject(this.model, plan, time, subject, options);
    const issuance = await this.issuance(plan, time, { includeStopped: options.includeStopped });
    const issued = await issuance.issue([draft]);
    issuance.stops.checkNoneRefused();
    return { credential: only(issued).credential, warnings: issuance.stops.warnings() };
  }

  async audit(query?: AuditQuery): Promise<AuditPage> {
    return (await import("./audit/list.ts")).listAudit((await this.ledger()).store, query);
  }

  async close(): Promise<void> {
    await (await this.#shared.ledger?.catch(() => undefined))?.store.close();
  }
}
