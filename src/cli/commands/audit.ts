import { issuerOption, jsonOption, nowOption, numberUpTo, parseTime, storeOption } from "../options.ts";
import type { AddCommands } from "../program.ts";
import type { AuditFlags } from "../run-audit.ts";

const parseLimit = numberUpTo(999_999_999, "Write a whole number from 1.");

export const addAudit: AddCommands = (program, context) => {
  program
    .command("audit")
    .description("list who issued, revoked or changed what, and when")
    .option("--record <key>", "only this record, with what bulk runs did to it")
    .option("--actor <who>", "only this actor, such as token:clinic, or this kind, such as staff")
    .option("--action <name>", "only this action, such as revoke or keys.rotate")
    .option("--since <time>", "from this date or time (ISO 8601)", parseTime)
    .option("--until <time>", "before this date or time", parseTime)
    .option("--newest-first", "list the newest entry first")
    .option("--limit <n>", "list no more entries than this", parseLimit)
    .addOptions(storeOption, issuerOption, nowOption, jsonOption)
    .examples(
      "audit --record 00731",
      "audit --actor staff --since 2026-03-01 --json",
      "audit --newest-first --limit 20",
    )
    .action(async (flags: AuditFlags) => (await import("../run-audit.ts")).runAudit(context, flags));
};
