/**
 * What the service keeps between a wallet's requests, for any copy to read. Each value is filed and encrypted under
 * a name that only the wallet or the browser has, so the store can't be read even with the issuer's key.
 */
import { Secret } from "../crypto/secret.ts";
import { deleteSession, putSession, sessionWith } from "../store/sessions.ts";
import type { Database, Transaction } from "../store/tables.ts";
import type { ServiceContext } from "./context.ts";

export class Session<Value> {
  readonly #context: ServiceContext;
  readonly #digest: string;
  readonly #key: Secret;

  /** `name` is the kind of session, and then the secrets that it is found by. */
  constructor(context: ServiceContext, name: readonly [kind: string, ...secrets: string[]]) {
    const { secret } = context;
    this.#context = context;
    this.#digest = secret.digest(["session", ...name]);
    this.#key = new Secret(secret.digest(["session key", ...name]));
  }

  /** Nothing once it has expired. */
  async read(db: Database): Promise<Value | undefined> {
    const row = await sessionWith(db, this.#digest, this.#context.seconds());
    return row && JSON.parse(this.#key.open(row.sealed, this.#digest));
  }

  /** As `read`, outside a transaction. */
  peek(): Promise<Value | undefined> {
    return this.#context.store.read((db) => this.read(db));
  }

  save(tx: Transaction, value: Value, lifeSeconds: number): Promise<void> {
    const sealed = this.#key.seal(JSON.stringify(value), this.#digest);
    return putSession(tx, {
      digest: this.#digest,
      sealed,
      expires_at: this.#context.seconds() + lifeSeconds,
    });
  }

  /** Reads and deletes it. Among all copies of the service, one caller gets it. */
  async take(tx: Transaction): Promise<Value | undefined> {
    const value = await this.read(tx);
    await deleteSession(tx, this.#digest);
    return value;
  }

  /** As `take`, outside a transaction. It reads first, so that a made-up name never takes the store's write lock. */
  async takeIfThere(): Promise<Value | undefined> {
    return (await this.peek()) && this.#context.store.write((tx) => this.take(tx));
  }
}
