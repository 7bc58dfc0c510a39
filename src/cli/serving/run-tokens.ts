import { endSessionsOf } from "../../access/end-sessions.ts";
import type { Role } from "../../access/roles.ts";
import { checkTokenName, type TokenStatus, Tokens } from "../../access/tokens.ts";
import { count } from "../../count.ts";
import { actorOf } from "../actor.ts";
import type { Context } from "../context.ts";
import { type CommonFlags, readSettings } from "../settings.ts";
import { storeLocation } from "../store-access.ts";
import { alignColumns, jsonLines } from "../wording.ts";
import { DEFAULT_STORE } from "./defaults.ts";

export interface CreateFlags extends CommonFlags {
  readonly role: readonly Role[];
  readonly validFor?: string;
}

/** Runs `work` on the store that `serve` would open. */
async function withTokens<T>(
  context: Context,
  flags: CommonFlags,
  work: (tokens: Tokens) => Promise<T>,
  { create = false } = {},
): Promise<T> {
  const { store = DEFAULT_STORE, issuer } = await readSettings(context, flags);
  // A store that a flag names need not be the project's: it may be that of a service that only verifies.
  const owner = flags.store === undefined ? issuer : undefined;
  const tokens = await Tokens.open(storeLocation(context, { store }), { issuer: owner, create });
  if (tokens.store.isNew)
    context.tell(
      `warning: Made a new store at ${tokens.store.name}. Only a service on that store takes its tokens.`,
    );
  return work(tokens).finally(() => tokens.store.close());
}

export async function create(context: Context, name: string, flags: CreateFlags): Promise<void> {
  const { role: roles, validFor, now = new Date() } = flags;
  const [terms, actor] = [{ roles, validFor }, actorOf(context)];
  checkTokenName(name);
  const made = await withTokens(context, flags, (tokens) => tokens.create(name, terms, actor, now), {
    create: true,
  });
  await context.print(flags.json ? JSON.stringify(made) : made.token);
  context.tell(
    `Created the token ${name} (${made.roles.join(", ")}), valid until ${made.expires_at ?? "it is revoked"}. Keep it now: it can't be shown again.`,
  );
}

const cellsOf = ({ name, roles, state, created_at, expires_at, revoked_at }: TokenStatus): string[] => [
  name,
  roles.join(","),
  state,
  created_at,
  revoked_at ?? expires_at ?? "never",
];

export async function list(context: Context, flags: CommonFlags): Promise<void> {
  const all = await withTokens(context, flags, (tokens) => tokens.list(flags.now ?? new Date()));
  if (all.length === 0) return context.tell('There is no named token. "claimsmith tokens create" makes one.');
  await context.print(
    flags.json
      ? jsonLines(all)
      : alignColumns([["name", "roles", "state", "created", "ends"], ...all.map(cellsOf)]),
  );
}

export async function revoke(context: Context, name: string, flags: CommonFlags): Promise<void> {
  const revoked = await withTokens(context, flags, (tokens) =>
    tokens.revoke(name, actorOf(context), flags.now ?? new Date()),
  );
  if (flags.json) await context.print(JSON.stringify(revoked));
  context.tell(
    `The token ${name} is revoked as of ${revoked.revoked_at}. What it issued or offered still stands.`,
  );
}

export async function signOut(context: Context, person: string, flags: CommonFlags): Promise<void> {
  const sessions = await withTokens(context, flags, ({ store }) =>
    endSessionsOf(store, person, actorOf(context)),
  );
  if (flags.json) await context.print(JSON.stringify({ sessions }));
  context.tell(
    `Ended ${count(sessions, "session")}. They can sign in again until you take their roles away at the login.`,
  );
}
