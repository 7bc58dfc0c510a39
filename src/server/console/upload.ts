/** An uploaded file as a source, and the check that keeps its mapping inside that file. */
import { Readable } from "node:stream";
import { type ClaimsmithError, type Fault, faultsError } from "../../errors.ts";
import { LIMITS } from "../../limits.ts";
import type { SourceOptions } from "../../registry/open-source.ts";
import { openTable } from "../../table/open-table.ts";
import { mebibytes, overLimit } from "../../table/refusals.ts";
import type { Table } from "../../table/types.ts";
import { readYaml } from "../../vocab/yaml/read.ts";
import type { YamlValue } from "../../vocab/yaml/value.ts";
import type { CheckRequest } from "./schemas/uploads.ts";

export const MAPPING_NAME = "mapping";
const OUTSIDE_SETTINGS = ["source", "table", "query"];

function tooBig(name: string, limit: string): ClaimsmithError {
  return overLimit(name, `the console takes ${limit} at most; use the command "claimsmith issue" for more`);
}

/** Stops the first pass over a long table, since a small workbook can unpack to millions of rows. */
function withRowLimit<Kind extends Table>(table: Kind): Kind {
  return {
    ...table,
    siblings: table.siblings?.map(({ className, open }) => ({
      className,
      open: () => open().then(withRowLimit),
    })),
    async *rows() {
      let count = 0;
      for await (const batch of table.rows()) {
        count += batch.length;
        if (count > LIMITS.uploadRows) throw tooBig(table.name, `${LIMITS.uploadRows} rows`);
        yield batch;
      }
    },
  };
}

/** Whatever is opened through this is the upload: its name is never taken for a path or an address. */
export function uploadedSource({ name, content }: CheckRequest["file"]): SourceOptions {
  const bytes = Buffer.from(content, "base64");
  if (bytes.length > LIMITS.uploadBytes) throw tooBig(name, mebibytes(LIMITS.uploadBytes));
  return {
    source: name,
    cwd: "",
    // A stream is read through a temporary file that has no name, so nothing can be left on disk.
    open: async (options) =>
      withRowLimit(await openTable("-", { ...options, shownAs: name, stdin: Readable.from([bytes]) })),
  };
}

function tablesOf(mapping: YamlValue): YamlValue[] {
  return [mapping, ...mapping.get("joins").members().flatMap(tablesOf)];
}

/** Throws if the mapping names anything but sheets of the upload. Gives the system that it sets. */
export function checkUploadedMapping(text: string): { system?: string } {
  const faults: Fault[] = [];
  const mapping = readYaml(text, MAPPING_NAME, faults);
  const tables = tablesOf(mapping);
  for (const setting of tables.flatMap((table) => OUTSIDE_SETTINGS.map((key) => table.get(key)))) {
    if (setting.isWritten)
      setting.fault(`"${setting.name}" can't be used in the console. Join only sheets of the uploaded file.`);
  }
  if (tables.length - 1 > LIMITS.uploadJoins)
    mapping.get("joins").fault(`The console takes ${LIMITS.uploadJoins} joins at most.`);
  const system = mapping.get("system").text();
  if (faults.length > 0) throw faultsError("invalid_mapping", "The mapping", faults);
  return { system };
}
