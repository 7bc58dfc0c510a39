/** Named API tokens. They need no signing key, so whoever looks after access need not hold it. */
import { hash } from "node:crypto";
import { randomText } from "../crypto/random.ts";
import { ClaimsmithError, invalidArgument } from "../errors.ts";
import type { Actor } from "../issuer/audit/actor.ts";
import { checkOwner, type StoreLocation } from "../issuer/store-admin.ts";
import { isoTime, secondsIn, secondsOf } from "../issuer/time.ts";
import { checkRecovered } from "../issuer/upkeep/backup-mark.ts";
import { recordAudit } from "../store/audit.ts";
import { openStore, type Store } from "../store/store.ts";
import { allTokens, insertToken, liveToken, revokeToken, type TokenRow } from "../store/tokens.ts";
import { didYouMean } from "../suggest.ts";
import { type Caller, type Role, rolesAmong } from "./roles.ts";

/** The variable that holds the service's own token, and that token's name in the audit trail. */
export const TOKEN_VARIABLE = "CLAIMSMITH_API_TOKEN";

/** Lets people and secret scanners tell what a leaked token is. */
const PREFIX = "claimsmith_";
const NAME = /^[a-z\d][\w.@-]{0,63}$/i;

/** All that is known of a token, which is never the token itself. */
export interface TokenStatus {
  readonly name: string;
  readonly roles: readonly Role[];
  readonly state: "active" | "expired" | "revoked";
  readonly created_at: string;
  readonly expires_at: string | null;
  readonly revoked_at: string | null;
}

export interface TokenTerms {
  readonly roles: readonly Role[];
  /** An ISO 8601 duration. Default: until it is revoked. */
  readonly validFor?: string;
}

/** A token has 256 random bits, so its digest needs neither a key nor a slow hash. */
const digestOf = (token: string): string => hash("sha256", token, "base64url");

function statusOf({ name, roles, created_at, expires_at, revoked_at }: TokenRow, now: number): TokenStatus {
  const unrevoked = expires_at !== null && expires_at <= now ? "expired" : "active";
  return {
    name,
    roles: rolesAmong(roles.split(" ")),
    state: revoked_at === null ? unrevoked : "revoked",
    created_at: isoTime(created_at),
    expires_at: expires_at === null ? null : isoTime(expires_at),
    revoked_at: revoked_at === null ? null : isoTime(revoked_at),
  };
}

/** A token typed in place of its name must reach neither the store nor a message. */
export function checkTokenName(name: string): void {
  if (name.toLowerCase().startsWith(PREFIX))
    throw invalidArgument(`Give the token's name, not the token. No name begins with "${PREFIX}".`);
  if (!NAME.test(name))
    throw invalidArgument(
      "A token's name has up to 64 unaccented letters, digits and the marks . _ @ -, and begins with a letter or a digit.",
    );
}

export class Tokens {
  readonly store: Store;

  /** With `issuer`, another's store is refused. */
  static async open(
    { address, cwd }: StoreLocation,
    { issuer, create }: { readonly issuer?: string; readonly create: boolean },
  ): Promise<Tokens> {
    return new Tokens(
      await openStore(address, {
        create,
        cwd,
        check: issuer === undefined ? undefined : (db) => checkOwner(db, issuer),
      }),
    );
  }

  constructor(store: Store) {
    this.store = store;
  }

  /** A name is used once, so that the audit trail can't confuse two holders. */
  async create(
    name: string,
    terms: TokenTerms,
    actor: Actor,
    now: Date,
  ): Promise<TokenStatus & { readonly token: string }> {
    checkTokenName(name);
    const [token, time] = [PREFIX + randomText(32), secondsOf(now)];
    const row = {
      name,
      digest: digestOf(token),
      roles: rolesAmong(terms.roles).join(" "),
      created_at: time,
      expires_at: terms.validFor === undefined ? null : time + secondsIn(terms.validFor, now),
      revoked_at: null,
    };
    const status = statusOf(row, time);
    await this.store.write(async (tx) => {
      await checkRecovered(tx);
      const taken = (await allTokens(tx)).find((other) => other.name.toLowerCase() === name.toLowerCase());
      if (taken !== undefined)
        throw new ClaimsmithError(
          "token_exists",
          `There is already a token "${taken.name}" (${statusOf(taken, time).state}). A name is used only once, so choose another.`,
        );
      await insertToken(tx, row);
      const details = { token: name, roles: row.roles, expires_at: status.expires_at ?? undefined };
      await recordAudit(tx, actor, { action: "tokens.create", details });
    });
    return { ...status, token };
  }

  async list(now: Date): Promise<TokenStatus[]> {
    return (await this.store.read(allTokens)).map((row) => statusOf(row, secondsOf(now)));
  }

  /** Revoking a token again changes nothing. */
  async revoke(name: string, actor: Actor, now: Date): Promise<TokenStatus> {
    if (name === TOKEN_VARIABLE)
      throw invalidArgument(`${name} is not in the store. Change the variable, and restart the service.`);
    checkTokenName(name);
    const time = secondsOf(now);
    return this.store.write(async (tx) => {
      const rows = await allTokens(tx);
      const row = rows.find((other) => other.name === name);
      if (row === undefined) {
        const hint = didYouMean(
          name,
          rows.map((other) => other.name),
        );
        throw new ClaimsmithError(
          "unknown_token",
          `There is no token "${name}", so nothing was revoked.${hint}`,
        );
      }
      if (row.revoked_at !== null) return statusOf(row, time);
      await revokeToken(tx, name, time);
      await recordAudit(tx, actor, { action: "tokens.revoke", details: { token: name } });
      return statusOf({ ...row, revoked_at: time }, time);
    });
  }

  /** Asks the store each time, so that a revocation holds at once on every copy of the service. */
  async callerWith(token: string, now: number): Promise<Caller | undefined> {
    if (!token.startsWith(PREFIX)) return undefined;
    const row = await this.store.read((db) => liveToken(db, digestOf(token), now));
    return row && { actor: `token:${row.name}`, roles: rolesAmong(row.roles.split(" ")) };
  }
}
