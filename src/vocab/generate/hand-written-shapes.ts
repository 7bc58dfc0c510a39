/** Reads the Turtle in a model's `shapes/` folder. What the validator would pass over in silence is a fault. */
import { type BlankNode, DataFactory, Lexer, Parser, type Quad, type Term } from "n3";
import { compilePattern, type Pattern } from "../../engine/pattern.ts";
import { ClaimsmithError, type Fault, faultsError, messageOf } from "../../errors.ts";
import { didYouMean } from "../../suggest.ts";
import type { HandWrittenShapes } from "../types.ts";
import { PREFIXES } from "./namespaces.ts";
import { owl, rdf, sh } from "./rdf.ts";

const names = (text: string): string[] => text.split(/\s+/);

const COUNTS = names("minCount maxCount minLength maxLength qualifiedMinCount qualifiedMaxCount");
const LISTS = names("in and or xone languageIn ignoredProperties alternativePath");
const SWITCHES = names("closed deactivated uniqueLang qualifiedValueShapesDisjoint");
const BOUNDS = names("minInclusive maxInclusive minExclusive maxExclusive");
const LINKS =
  names(`targetClass targetSubjectsOf targetObjectsOf path inversePath zeroOrMorePath oneOrMorePath
  zeroOrOnePath property node not qualifiedValueShape class datatype nodeKind equals disjoint lessThan
  lessThanOrEquals severity`);
const OTHERS = names("targetNode hasValue pattern flags message name description order group defaultValue");
const CORE = [...COUNTS, ...LISTS, ...SWITCHES, ...BOUNDS, ...LINKS, ...OTHERS];
const BEYOND_CORE = names("sparql js rule target expression parameter validator select ask");

/** Every fault in the files, for the loader. */
export function checkHandWrittenShapes(files: readonly HandWrittenShapes[], baseUri: string): Fault[] {
  return files.flatMap((file, index) => read(file, index, baseUri).faults);
}

/** Throws `invalid_model` if a file has a fault. */
export function handWrittenQuads(files: readonly HandWrittenShapes[], baseUri: string): Quad[] {
  const results = files.map((file, index) => read(file, index, baseUri));
  const faults = results.flatMap((result) => result.faults);
  if (faults.length > 0) throw faultsError("invalid_model", "The model", faults);
  return results.flatMap(({ quads }) => quads);
}

export function compileShapePattern(source: string, flags = ""): Pattern {
  if (flags === "" || flags === "i") return compilePattern(source, { ignoreCase: flags === "i" });
  throw new ClaimsmithError("invalid_pattern", 'The only sh:flags that can be used is "i".');
}

function read(
  { file, turtle }: HandWrittenShapes,
  index: number,
  baseIRI: string,
): { quads: Quad[]; faults: Fault[] } {
  // The parser's own labels count up through the whole process, which would change the published bytes.
  let blanks = 0;
  const blankNode = (name?: string): BlankNode => DataFactory.blankNode(name ?? `f${index}-${blanks++}`);
  const factory = { ...DataFactory, blankNode };
  let quads: Quad[];
  try {
    quads = new Parser({ format: "text/turtle", baseIRI, factory, blankNodePrefix: `f${index}_` }).parse(
      turtle,
    );
  } catch (error) {
    const [, cause, line = "1"] = /^(.*?)(?: on line (\d+)\.)?$/s.exec(messageOf(error)) ?? [];
    return { quads: [], faults: [{ file, line: Number(line), message: `This is not Turtle: ${cause}.` }] };
  }
  const faults = quads.flatMap((quad) => {
    const message = faultOf(quad, quads);
    return message === undefined ? [] : [{ file, line: lineOf(quad, turtle), message }];
  });
  return { quads, faults };
}

function faultOf({ subject, predicate, object }: Quad, quads: readonly Quad[]): string | undefined {
  if (predicate.equals(owl("imports")))
    return "Nothing is fetched for owl:imports. Put those shapes in this folder.";
  if (!predicate.value.startsWith(PREFIXES.sh)) return undefined;
  const name = predicate.value.slice(PREFIXES.sh.length);
  const objectOf = (node: Term, property: Term): Term | undefined =>
    quads.find((quad) => quad.subject.equals(node) && quad.predicate.equals(property))?.object;
  const isLiteral = object.termType === "Literal";

  if (BEYOND_CORE.includes(name)) return `sh:${name} would not be run: only SHACL Core is.`;
  if (!CORE.includes(name)) return `"${name}" is not a property of SHACL Core.${didYouMean(name, CORE)}`;
  if (COUNTS.includes(name) && !/^\d+$/.test(object.value)) return `sh:${name} takes a whole number.`;
  if (SWITCHES.includes(name) && !(isLiteral && object.datatype.value.endsWith("#boolean"))) {
    return `sh:${name} takes true or false, without quotes.`;
  }
  if (BOUNDS.includes(name) && !isLiteral) return `sh:${name} takes a literal.`;
  if (LINKS.includes(name) && isLiteral) return `sh:${name} takes an IRI or a node, not a literal.`;
  if (LISTS.includes(name) && !object.equals(rdf("nil")) && !objectOf(object, rdf("first"))) {
    return `sh:${name} takes a list, written in ( ).`;
  }
  if (name === "property" && object.termType === "BlankNode" && !objectOf(object, sh("path"))) {
    return "A shape under sh:property needs sh:path.";
  }
  if (name === "inversePath" && object.termType !== "NamedNode")
    return "sh:inversePath takes a property's IRI.";
  try {
    if (name === "pattern") compileShapePattern(object.value, objectOf(subject, sh("flags"))?.value);
    return undefined;
  } catch (error) {
    return messageOf(error);
  }
}

/** Quads have no lines, so this finds the predicate in the text, with its value next where there is one. */
function lineOf({ predicate, object }: Quad, turtle: string): number {
  const tokens = new Lexer().tokenize(turtle);
  const name = predicate.value.slice(predicate.value.indexOf("#") + 1);
  const uses = tokens.flatMap(({ type, value, line }, index) => {
    const isUse = type === "prefixed" ? value === name : value === predicate.value;
    return isUse ? [{ line, next: tokens[index + 1]?.value }] : [];
  });
  return (uses.find(({ next }) => next === object.value) ?? uses[0])?.line ?? 1;
}
