/** The text that `mapping suggest` writes, read back as data. */
import { UNSURE } from "../../registry/suggest/lines.ts";
import { readYaml } from "../../vocab/yaml/read.ts";
import type { YamlValue } from "../../vocab/yaml/value.ts";
import { MAPPING_NAME } from "./upload.ts";

/** A line of the suggestion that is marked unsure. It may be commented out. */
export interface Doubt {
  readonly isField: boolean;
  readonly setting: YamlValue;
  readonly text: string;
}

/** The suggestion tells the reader of a file what to type. A form has a control for it. */
function forForm(text: string): string {
  return text
    .replace(/add date_format: [^;]*/, "the values do not show whether the day or the month comes first")
    .replace(/add decimal: [^;]*/, "the values do not show the decimal mark")
    .replace(/; replace each FILL_IN with [^;]*/, "")
    .replace("choose one of the lines for this claim or column", "another column or claim fits as well");
}

export function doubtsIn(lines: readonly string[]): Doubt[] {
  return lines.flatMap((line) => {
    const at = line.lastIndexOf(UNSURE);
    if (at < 0) return [];
    const [setting] = readYaml(line.slice(0, at).replace(/^ *(# )?/, ""), MAPPING_NAME).members();
    const text = forForm(line.slice(at + UNSURE.length).trim());
    return setting === undefined ? [] : [{ isField: line.startsWith(" "), setting, text }];
  });
}
