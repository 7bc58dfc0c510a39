/** The check of an upload: what would be signed, and what a person should look at first. */
import { standingsOf } from "../../issuer/overview/standings.ts";
import { WarningTally } from "../../registry/dataset/warning-tally.ts";
import { rejectTable, withoutHolderKey } from "../../registry/reject-table.ts";
import { BYTE_ORDER_MARK, delimitedText } from "../../table/text/delimited-writer.ts";
import { ClaimCodes } from "../../verifier/claim-codes.ts";
import type { Core } from "../core.ts";
import { endedAmong } from "./ended-rows.ts";
import { claimTable, type Languages, languagesOf } from "./labels.ts";
import { describeProblems } from "./row-problems.ts";
import type { Checked, CheckRequest } from "./schemas/uploads.ts";
import { makeTicket } from "./tickets.ts";
import { type DraftedUpload, withUpload } from "./upload-job.ts";

const NO_KEY = "No column identifies the records, so these credentials can't be found, suspended or revoked.";

/** What speaks against issuing a good row. */
export type Caution = Pick<Checked["good"][number], "standing" | "ended">;

/** One for each draft. */
export async function cautionsOf(
  { ledger, seconds }: Core,
  upload: DraftedUpload,
  { delivery }: CheckRequest,
): Promise<Caution[]> {
  const { plan, drafts, rows, registry, time } = upload;
  const keys = drafts.flatMap(({ key }) => key ?? []);
  const standings = await standingsOf(ledger.store, { keys, type: plan.type.id }, delivery, seconds());
  const ended = new Map(endedAmong(rows, registry, time.today).map((mark) => [mark.row, mark]));
  return drafts.map(({ key = "", row }) => ({ standing: standings.get(key), ended: ended.get(row) }));
}

/** What a ticket is bound to: if any of it changes after the check, nothing is issued. */
export function ticketed(upload: DraftedUpload, cautions: readonly Caution[], body: CheckRequest): object {
  return [upload.plan.type.key, upload.drafts, cautions, body.delivery];
}

function warningsOf({ registry, warnings }: DraftedUpload): string[] {
  const tally = new WarningTally();
  for (const warning of warnings) tally.add(warning);
  const { keyColumn, notices, orphanRows, orphans } = registry;
  const unlisted = orphans.count - orphanRows.length;
  const more = unlisted > 0 ? [`Further joined rows that belong to no record: ${unlisted}.`] : [];
  return [...(keyColumn === undefined ? [NO_KEY] : []), ...notices, ...orphanRows, ...more, ...tally.lines()];
}

function doubtfulRows({ plan, drafts, warnings }: DraftedUpload, languages: Languages): Checked["doubtful"] {
  const keys = new Map(drafts.map(({ row, key }) => [row, key]));
  return warnings.map((warning) => ({
    row: warning.row,
    key: keys.get(warning.row) ?? null,
    problems: describeProblems(plan.type, [warning], languages),
  }));
}

function describeRefusals(
  { registry, refusals, plan }: DraftedUpload,
  languages: Languages,
): Pick<Checked, "refused" | "rejects_csv"> {
  const shown = refusals.map(({ row, problems }) => ({
    row,
    problems: withoutHolderKey(registry, problems),
  }));
  const { columns, cellsOf } = rejectTable(registry);
  const cells = shown.map(({ row, problems }) => cellsOf(row, problems));
  return {
    refused: shown.map(({ row, problems }) => ({
      row: row.source.number,
      key: row.key ?? null,
      problems: describeProblems(plan.type, problems, languages),
    })),
    rejects_csv: BYTE_ORDER_MARK + delimitedText([columns, ...cells], ","),
  };
}

/** Codes are labelled as a verifier would read them. */
function tableOf(
  { plan, drafts, keptSystem }: DraftedUpload,
  languages: Languages,
): ReturnType<typeof claimTable> {
  const codes = new ClaimCodes(plan.type);
  const records = drafts.map(({ claims }) => {
    const { record, problems } = codes.toCanonical(claims, keptSystem);
    return problems.length === 0 ? record : claims;
  });
  return claimTable(plan.type, records, languages);
}

export function checkRows(core: Core, body: CheckRequest): Promise<Checked> {
  return withUpload(core, body, async (upload) => {
    const { registry, rows, drafts } = upload;
    const languages = languagesOf(body);
    const cautions = await cautionsOf(core, upload, body);
    const table = tableOf(upload, languages);
    return {
      ticket: makeTicket(core, ticketed(upload, cautions, body)),
      skipped: rows.filter(({ kind }) => kind === "skipped").length,
      warnings: warningsOf(upload),
      has_key: registry.keyColumn !== undefined,
      unused_columns: registry.unusedColumns,
      orphan_rows: registry.orphans.count,
      doubtful: doubtfulRows(upload, languages),
      claims: table.columns,
      good: drafts.map(({ row, key = null, claims }, index) => ({
        row,
        key,
        claims,
        shown: table.rows[index] ?? [],
        ...cautions[index],
      })),
      ...describeRefusals(upload, languages),
    };
  });
}
