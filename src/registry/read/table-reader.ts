/** What a row of the source and a row of a joined table have in common: checks, fields and further joins. */
import type { JsonObject } from "../../json.ts";
import type { Row } from "../../table/types.ts";
import { stepsOf } from "../mapping/claim-paths.ts";
import { MALFORMED_ROW, REJECT_COLUMNS } from "../reject-columns.ts";
import { Misread } from "../values/misread.ts";
import type { ReadLog } from "../values/read-log.ts";
import { fieldPart } from "./field-part.ts";
import { whereReader } from "./formula-reader.ts";
import { joinReader } from "./join-reader.ts";
import { readKey } from "./keys.ts";
import { originOf, type Reading, type TableProfile } from "./reading.ts";
import { type Part, type PartReader, recordBuilder } from "./record-builder.ts";

export interface TableReader {
  /** False for a row that `where` skips, and nothing for one that is refused in `log` before its fields are read. */
  admits(row: Row, log: ReadLog): boolean | undefined;
  readonly record: PartReader<JsonObject>;
}

const STILL_MALFORMED = `was refused because its cells may be under the wrong headers; check it against the source, then clear its ${REJECT_COLUMNS.code}`;

export function compileTableReader(reading: Reading, profile: TableProfile): TableReader {
  const { plan } = reading;
  const passes = whereReader(reading);
  const rejectCodeAt = plan.columns.indexOf(REJECT_COLUMNS.code);
  const keyOrigin = plan.key && originOf(reading, plan.key);
  const joins = plan.joins.flatMap((join, index): Part[] => {
    const joined = profile.joins[index];
    if (joined === undefined) return [];
    const table = compileTableReader(
      { ...reading, plan: join.table, conventions: joined.profile.conventions },
      joined.profile,
    );
    const read = joinReader(join, joined.rows, table, originOf(reading, join.parentColumn));
    return [{ steps: stepsOf(join.path), isConstant: false, read }];
  });

  function checkKey(row: Row, log: ReadLog): void {
    if (plan.key === undefined || keyOrigin === undefined) return;
    const key = readKey(plan.key, row);
    const other = profile.repeatedKeys[row.number - profile.rowsBefore] ?? 0;
    log.origin = keyOrigin;
    if (key instanceof Misread) log.refuse(key, undefined, plan.key.cell(row));
    else if (other > 0)
      log.refuse({ code: "repeated_key", message: `is also the key of row ${other}` }, undefined, key);
  }

  return {
    admits(row, log) {
      const wasMalformed = rejectCodeAt >= 0 && row.cells[rejectCodeAt] === MALFORMED_ROW;
      const fault = row.fault ?? (wasMalformed ? STILL_MALFORMED : undefined);
      if (fault !== undefined) {
        log.origin = { confidential: false };
        return log.refuse({ code: MALFORMED_ROW, message: fault }, undefined, null);
      }
      const passed = passes(row, log);
      if (passed) checkKey(row, log);
      return passed;
    },
    record: recordBuilder([...plan.fields.map((field) => fieldPart(field, reading)), ...joins]),
  };
}
