import { type AuditEntry, type AuditQuery, LARGEST_AUDIT_PAGE } from "../issuer/audit/list.ts";
import { pick } from "../pick.ts";
import { type Context, printable } from "./context.ts";
import { type CommonFlags, readSettings } from "./settings.ts";
import { withStore } from "./store-access.ts";
import { jsonLines } from "./wording.ts";

/** `key` is the flag for the signing key, so the record key has another. */
export interface AuditFlags extends CommonFlags, Omit<AuditQuery, "key" | "after"> {
  readonly record?: string;
}

/** Any value but a plain word is quoted, so that it can't pass for another part of the line. */
function asLine({ time, actor, action, key, reason, details }: AuditEntry): string {
  const facts = Object.entries({ record: key, ...details, reason }).flatMap(([name, value]) =>
    value === null ? [] : `${name}=${/^[\w.:/-]+$/.test(String(value)) ? value : JSON.stringify(value)}`,
  );
  return printable([time, actor, action, facts.join(" ")].join("  ").trimEnd());
}

export async function runAudit(context: Context, flags: AuditFlags): Promise<void> {
  const query = { ...pick(flags, ["actor", "action", "since", "until", "newestFirst"]), key: flags.record };
  const { limit: most = Infinity } = flags;
  let listed = 0;
  await withStore(context, await readSettings(context, flags), async (store) => {
    let after: string | undefined;
    do {
      const limit = Math.min(most - listed, LARGEST_AUDIT_PAGE);
      const { entries, next } = await store.audit({ ...query, after, limit });
      await context.print(flags.json ? jsonLines(entries) : entries.map(asLine));
      listed += entries.length;
      after = next ?? undefined;
    } while (after !== undefined && listed < most);
  });
  if (listed === 0) context.tell("The audit trail has no such entry.");
}
