/** The suggestion of `mapping suggest`, as data for a form. */

import { dateIn } from "../../engine/values/dates.ts";
import { headerMapping } from "../../registry/mapping/mapping-file.ts";
import { openSource } from "../../registry/open-source.ts";
import { type ColumnSample, sampleColumns } from "../../registry/suggest/column-sample.ts";
import { withoutMarks } from "../../registry/suggest/suggest-empty.ts";
import { suggestMapping } from "../../registry/suggest/suggest-mapping.ts";
import { cellText } from "../../table/cells.ts";
import { readYaml } from "../../vocab/yaml/read.ts";
import type { Core } from "../core.ts";
import { endedPositions } from "./ended-rows.ts";
import { languagesOf } from "./labels.ts";
import { proposeFields } from "./proposed-fields.ts";
import type { Proposal, ProposalRequest } from "./schemas/uploads.ts";
import { type Doubt, doubtsIn } from "./suggestion.ts";
import { MAPPING_NAME, uploadedSource } from "./upload.ts";

const EXAMPLES = 3;
const EXAMPLE_CHARACTERS = 40;
/** As many values as a form can offer to tick. */
const SHORT_LIST = 20;

/** A formula can compare only these with text: a date or a tick box in a workbook is neither. */
function isShortList({ values }: ColumnSample): boolean {
  return (
    values.length <= SHORT_LIST &&
    values.every(({ cell }) => typeof cell === "string" || cell.kind === "number")
  );
}

/** Nothing where the form has no way to say which rows have ended. The check still points them out. */
function skipIn(column: ColumnSample, today: string): Proposal["skips"] {
  const ended = endedPositions(column, today).map((position) => cellText(column.cells[position] ?? null));
  if (ended.length === 0 || ended.includes("")) return [];
  if (ended.length === column.filled && column.filled < column.rows) return [{ column: column.name }];
  return isShortList(column) ? [{ column: column.name, values: [...new Set(ended)] }] : [];
}

export async function propose({ model, now }: Core, body: ProposalRequest): Promise<Proposal> {
  const { issued: concept, claims } = model.credential(body.credential);
  const entry = { concept, claims };
  const source = uploadedSource(body.file);
  const layout = { sheet: body.sheet, encoding: body.encoding };
  const { lines } = await suggestMapping({ ...source, model, entry, layout, now: now() });
  const table = await openSource(source, { ...headerMapping(undefined), layout }, concept);
  const columns = await sampleColumns(table).finally(() => table.close());

  const mapping = readYaml(lines.join("\n"), MAPPING_NAME);
  const doubts = doubtsIn(lines);
  const doubtOf = (name: string): Doubt | undefined =>
    doubts.find(({ isField, setting }) => !isField && setting.name === name);
  const fields = proposeFields(
    { entry, mapping, columns, doubts: doubts.filter(({ isField }) => isField) },
    languagesOf(body),
  );
  const ended = columns.find(({ name }) => doubtOf("where")?.setting.text()?.includes(`\`${name}\``));
  const keyColumns = mapping.get("key").texts();
  const empty = mapping.get("empty").texts();
  const holderKey = mapping.get("holder_key").text();
  // The holder's cell may hold a private key by mistake.
  const shown = columns.filter(({ name }) => name !== holderKey);
  const today = dateIn(now(), model.contents.meta.timezone);
  return {
    columns: columns.map((column) => ({
      name: column.name,
      examples: (shown.includes(column) ? column.values.slice(0, EXAMPLES) : []).map(({ cell }) =>
        cellText(cell).slice(0, EXAMPLE_CHARACTERS),
      ),
    })),
    short_lists: shown.filter(isShortList).map(({ name, values }) => ({
      column: name,
      values: values.map(({ cell, count }) => ({ text: cellText(cell), rows: count })),
    })),
    key: { value: keyColumns.length === 1 ? keyColumns[0] : undefined, doubt: doubtOf("key")?.text },
    key_columns: keyColumns,
    system: { value: mapping.get("system").text(), doubt: doubtOf("system")?.text },
    empty,
    ended: { doubt: ended && `the column "${ended.name}" may mark records that have ended` },
    skips: shown
      .filter(
        ({ name }) => !fields.some(({ column, candidates }) => (column.value ?? candidates[0]) === name),
      )
      .flatMap((column) => skipIn(withoutMarks(column, empty), today)),
    holder_key: holderKey,
    fields,
  };
}
