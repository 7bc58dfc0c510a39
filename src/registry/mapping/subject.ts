/** A mapping's `subject` template. */
import type { Row } from "../../table/types.ts";
import { Misread } from "../values/misread.ts";
import type { ReadLog } from "../values/read-log.ts";
import { readText } from "../values/text.ts";
import type { Column } from "./columns.ts";

export interface SubjectTemplate {
  /** One more than the columns, which stand between them. */
  readonly literals: readonly string[];
  readonly columns: readonly Column[];
}

const PLACEHOLDER = /\{([^{}]*)\}/;
const IDENTIFIER = /^[a-z][a-z\d+.-]*:[^\s<>"{}|\\^`]+$/i;
const BEFORE_HOST_ENDS = /^(?:[^:]*|[^:]+:\/?|[^:]+:\/\/[^/?#]*|did:[^:]*|did:web:[^:]*)$/i;

export function splitTemplate(template: string): { literals: string[]; names: string[] } {
  const parts = template.split(PLACEHOLDER);
  return {
    literals: parts.filter((_, index) => index % 2 === 0),
    names: parts.filter((_, index) => index % 2 === 1).map((name) => name.trim()),
  };
}

/** `{column}` alone: the column holds the whole identifier. */
const isWholeColumn = (literals: readonly string[]): boolean =>
  literals.length === 2 && literals.join("") === "";

export function templateFault(literals: readonly string[]): string | undefined {
  if (isWholeColumn(literals)) return undefined;
  if (literals.length === 1) return '"subject" names no {column}, so every record would have the same one.';
  if (!IDENTIFIER.test(literals.join("x")))
    return '"subject" must be a URI or a DID, with column names in {braces}.';
  if (BEFORE_HOST_ENDS.test(literals[0] ?? ""))
    return 'In "subject", a {column} cannot stand in the scheme or the host.';
  const runsTogether = literals.slice(1, -1).some((between) => !/[^a-z\d%]/i.test(between));
  return runsTogether
    ? 'In "subject", put a mark such as ":" between columns, or two records could share one.'
    : undefined;
}

function percentEncode(text: string): string {
  return Buffer.from(text).toString("hex").toUpperCase().replace(/../g, "%$&");
}

/** Cells are percent-encoded, so that none can add a path step, a query or a fragment, or pass for a separator. */
export function compileSubject(
  { literals, columns }: SubjectTemplate,
  enter: (column: Column, log: ReadLog) => void,
): (row: Row, log: ReadLog) => string {
  const separators = literals.slice(1, -1).join("");
  const plain = [..."._-"].filter((mark) => !separators.includes(mark)).join("");
  const unsafe = new RegExp(`[^A-Za-z0-9${plain}]+`, "g");

  function encode(text: string): string | Misread {
    if (isWholeColumn(literals))
      return IDENTIFIER.test(text) ? text : new Misread("invalid_subject", "is not a URI or a DID");
    if (/^\.+$/.test(text)) return new Misread("invalid_subject", "would change the path of the subject");
    return text.replace(unsafe, percentEncode);
  }

  return (row, log) => {
    let subject = literals[0] ?? "";
    for (const [index, column] of columns.entries()) {
      const cell = column.cell(row);
      const text =
        cell === null
          ? new Misread("invalid_subject", "is empty, and the subject is made from it")
          : readText(cell);
      const part = text instanceof Misread ? text : encode(text);
      if (part instanceof Misread) {
        enter(column, log);
        log.refuse(part, undefined, cell);
      } else subject += part + literals[index + 1];
    }
    return subject;
  };
}
