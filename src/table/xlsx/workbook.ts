import { posix } from "node:path";
import { LIMITS } from "../../limits.ts";
import { invalidSource, mebibytes, overLimit } from "../refusals.ts";
import { type Archive, damagedWorkbook } from "./archive.ts";
import { unescapeText } from "./escapes.ts";
import { type NumberReader, readNumberFormats } from "./number-formats.ts";
import { readSharedStrings, type SharedStrings } from "./strings.ts";
import { type Attributes, readXml } from "./xml.ts";

export interface Sheet {
  readonly title: string;
  /** The file and the sheet, for messages. */
  readonly name: string;
  readonly part: string;
  readonly isVisible: boolean;
}

/** What the sheets of a workbook share. */
export interface Workbook {
  readonly archive: Archive;
  readonly sheets: readonly Sheet[];
  readonly strings: SharedStrings;
  readonly numberReaders: readonly NumberReader[];
  /** The program that wrote it asks for its formulas to be computed, and may have stored 0 for each. */
  readonly awaitsCalculation: boolean;
}

interface Relation {
  readonly id: string;
  readonly type: string;
  readonly part: string;
}

export function isTrue(attribute: string | undefined): boolean {
  return attribute === "1" || attribute === "true";
}

/** Parts other than sheets are held in memory, so they have a lower limit. */
function bounded(archive: Archive, part: string): string {
  if ((archive.sizeOf(part) ?? 0) <= LIMITS.workbookTextBytes) return part;
  throw overLimit(
    archive.name,
    `${part} unpacks to more than the limit of ${mebibytes(LIMITS.workbookTextBytes)}`,
  );
}

async function readRelations(archive: Archive, owner: string): Promise<Relation[]> {
  const folder = posix.dirname(owner);
  const part = posix.join(folder, "_rels", `${posix.basename(owner)}.rels`);
  const relations: Relation[] = [];
  if (archive.sizeOf(part) === undefined) return relations;
  await readXml(archive, bounded(archive, part), {
    open(name, { Id = "", Type = "", Target = "" }) {
      if (name !== "Relationship") return;
      relations.push({
        id: Id,
        type: posix.basename(Type),
        part: posix.resolve("/", folder, Target).slice(1),
      });
    },
  });
  return relations;
}

/** Charts and macro sheets give nothing. */
function sheetsOf(file: string, attributes: Attributes, relations: readonly Relation[]): Sheet[] {
  const id = Object.entries(attributes).find(([name]) => name.endsWith(":id"))?.[1];
  const relation = relations.find((candidate) => candidate.id === id);
  if (relation === undefined) throw damagedWorkbook(file, "a sheet is missing");
  if (relation.type !== "worksheet") return [];
  const title = unescapeText(attributes.name ?? "");
  const isVisible = (attributes.state ?? "visible") === "visible";
  return [{ title, name: `${file}, sheet "${title}"`, part: relation.part, isVisible }];
}

export async function readWorkbook(archive: Archive): Promise<Workbook> {
  const main = (await readRelations(archive, "")).find(({ type }) => type === "officeDocument")?.part;
  if (main === undefined || !/workbook[^/]*\.xml$/i.test(main)) {
    throw invalidSource(archive.name, "it is a zip file but not an .xlsx workbook; save it as .xlsx or CSV");
  }
  const relations = await readRelations(archive, main);
  const partOf = (type: string): string | undefined => {
    const relation = relations.find((candidate) => candidate.type === type);
    return relation && archive.sizeOf(relation.part) !== undefined
      ? bounded(archive, relation.part)
      : undefined;
  };
  const sheets: Sheet[] = [];
  let from1904 = false;
  let awaitsCalculation = false;
  await readXml(archive, bounded(archive, main), {
    open(name, attributes) {
      if (name === "sheet") sheets.push(...sheetsOf(archive.name, attributes, relations));
      else if (name === "workbookPr") from1904 ||= isTrue(attributes.date1904);
      else if (name === "calcPr") awaitsCalculation = isTrue(attributes.fullCalcOnLoad);
    },
  });
  const strings = await readSharedStrings(archive, partOf("sharedStrings"));
  const numberReaders = await readNumberFormats(archive, partOf("styles"), from1904);
  return { archive, sheets, strings, numberReaders, awaitsCalculation };
}
