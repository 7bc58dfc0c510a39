/** A parcel as a file, or as pages to print. */
import { setImmediate } from "node:timers/promises";
import { credentialLine } from "../../issuer/bulk/credential-file.ts";
import { openParcel, type ParcelLine } from "../../issuer/parcels.ts";
import { printSheets } from "../../print/print-sheets.ts";
import type { Core } from "../core.ts";
import type { Printed, PrintRequest } from "./schemas/parcels.ts";

/** In one call. It fills whole sheets of eight cards, and a browser lays it out quickly. */
export const PRINTED_LINES = 200;

export async function parcelFile({ ledger, issuer }: Core, id: string): Promise<string> {
  const { lines } = await openParcel(ledger, id, issuer.actor);
  return lines
    .map((line) => `${"credential" in line ? credentialLine(line) : JSON.stringify(line)}\n`)
    .join("");
}

/** Drawing a QR code takes some milliseconds, so other requests are let in between. */
async function* unhurried(lines: readonly ParcelLine[]): AsyncGenerator<ParcelLine> {
  for (const line of lines) yield setImmediate(line);
}

export async function printParcel(core: Core, body: PrintRequest): Promise<Printed> {
  const { id, start = 0, language, layout, page_size: pageSize } = body;
  const { lines, system } = await openParcel(core.ledger, id, core.issuer.actor);
  const printed: Printed = { documents: [], refused: [] };
  const sheets = printSheets(unhurried(lines.slice(start, start + PRINTED_LINES)), {
    model: core.model,
    name: core.options.name,
    issuer: core.identity.id,
    system,
    language,
    layout,
    pageSize,
    onRefused: ({ code, message }, { key = null }) => printed.refused.push({ key, code, reason: message }),
  });
  for await (const { kind, count, html } of sheets) printed.documents.push({ kind, count, html });
  return printed;
}
