/** Reads the Turtle in a model's `shapes/` folder. What the validator would pass over in silence is a fault. */
import { type BlankNode, DataFactory, Lexer, Parser, type Quad, type Term } from "n3";
import { compilePattern, type Pattern } from "../../engine/pattern.ts";
import { ClaimsmithError, type Fault, faultsError, messageOf } from "../../errors.ts";
import { didYouMean } from "../../suggest.ts";
import type { Model } from "../model.ts";
import type { HandWrittenShapes } from "../types.ts";
import { PREFIXES } from "./namespaces.ts";
import { type Descriptions, owl, rdf, sh } from "./rdf.ts";
import { buildShapes, shapesAddress } from "./shacl.ts";

const names = (text: string): string[] => text.split(/\s+/);

const COUNTS = names("minCount maxCount minLength maxLength qualifiedMinCount qualifiedMaxCount");
const LISTS = names("in and or xone languageIn ignoredProperties alternativePath");
const SWITCHES = names("closed deactivated uniqueLang qualifiedValueShapesDisjoint");
const BOUNDS = names("minInclusive maxInclusive minExclusive maxExclusive");
const SHAPE_LINKS = names("property node not qualifiedValueShape");
const TERM_LINKS =
  names(`targetClass targetSubjectsOf targetObjectsOf path inversePath zeroOrMorePath oneOrMorePath
  zeroOrOnePath class datatype nodeKind equals disjoint lessThan lessThanOrEquals severity`);
const LINKS = [...SHAPE_LINKS, ...TERM_LINKS];
const NODE_KINDS = names("IRI BlankNode Literal BlankNodeOrIRI BlankNodeOrLiteral IRIOrLiteral");
const OTHERS = names("targetNode hasValue pattern flags message name description order group defaultValue");
const CORE = [...COUNTS, ...LISTS, ...SWITCHES, ...BOUNDS, ...LINKS, ...OTHERS];
const BEYOND_CORE = names("sparql js rule target expression parameter validator select ask");

interface Reading {
  readonly quads: Quad[];
  readonly faults: Fault[];
}

/** Every fault in the model's files, for the loader. */
export function checkHandWrittenShapes(model: Model): Fault[] {
  return readAll(model).faults;
}

/** Throws `invalid_model` if a file has a fault. */
export function handWrittenQuads(model: Model): Quad[] {
  const { quads, faults } = readAll(model);
  if (faults.length > 0) throw faultsError("invalid_model", "The model", faults);
  return quads;
}

function readAll(model: Model): Reading {
  const base = shapesAddress(model);
  const files = model.contents.shapes.map((file, index) => ({ ...file, ...read(file, index, base) }));
  const quads = files.flatMap((file) => file.quads);
  const described = new Set(quads.map(({ subject }) => subject.value));
  let generated: Descriptions | undefined;
  // SHACL takes a shape that nothing describes as one that everything fits.
  const isUnknown = ({ value, termType }: Term): boolean => {
    if (termType !== "NamedNode" || described.has(value)) return false;
    generated ??= buildShapes(model);
    return !generated.has(value);
  };
  const faults = files.flatMap(({ file, turtle, quads: own, faults: unreadable }) => [
    ...unreadable,
    ...own.flatMap((quad) => {
      const unknown = shapesNamedBy(quad, own).find(isUnknown);
      const message = unknown ? `No shape is named <${unknown.value}>.` : faultOf(quad, own, base);
      return message === undefined ? [] : [{ file, line: lineOf(quad, turtle), message }];
    }),
  ]);
  return { quads, faults };
}

function shapesNamedBy({ predicate, object }: Quad, quads: readonly Quad[]): Term[] {
  if (SHAPE_LINKS.some((name) => predicate.equals(sh(name)))) return [object];
  if (!["and", "or", "xone"].some((name) => predicate.equals(sh(name)))) return [];
  const cells = new Set<Term | undefined>([object]);
  for (const cell of cells) if (cell) cells.add(objectOf(quads, cell, rdf("rest")));
  return [...cells].flatMap((cell) => (cell && objectOf(quads, cell, rdf("first"))) ?? []);
}

function objectOf(quads: readonly Quad[], node: Term, property: Term): Term | undefined {
  return quads.find(({ subject, predicate }) => subject.equals(node) && predicate.equals(property))?.object;
}

export function compileShapePattern(source: string, flags = ""): Pattern {
  if (flags === "" || flags === "i") return compilePattern(source, { ignoreCase: flags === "i" });
  throw new ClaimsmithError("invalid_pattern", 'The only sh:flags that can be used is "i".');
}

function read({ file, turtle }: HandWrittenShapes, index: number, baseIRI: string): Reading {
  // The parser's own labels count up through the whole process, which would change the published bytes.
  let blanks = 0;
  const blankNode = (name?: string): BlankNode => DataFactory.blankNode(name ?? `f${index}-${blanks++}`);
  const factory = { ...DataFactory, blankNode };
  const parser = new Parser({ format: "text/turtle", baseIRI, factory, blankNodePrefix: `f${index}_` });
  try {
    return { quads: parser.parse(turtle), faults: [] };
  } catch (error) {
    const [, cause, line = "1"] = /^(.*?)(?: on line (\d+)\.)?$/s.exec(messageOf(error)) ?? [];
    return { quads: [], faults: [{ file, line: Number(line), message: `This is not Turtle: ${cause}.` }] };
  }
}

function faultOf(
  { subject, predicate, object }: Quad,
  quads: readonly Quad[],
  base: string,
): string | undefined {
  if (predicate.equals(owl("imports")))
    return "Nothing is fetched for owl:imports. Put those shapes in this folder.";
  if (!predicate.value.startsWith(PREFIXES.sh)) return undefined;
  const name = predicate.value.slice(PREFIXES.sh.length);
  const isLiteral = object.termType === "Literal";

  if (BEYOND_CORE.includes(name)) return `sh:${name} would not be run: only SHACL Core is.`;
  if (!CORE.includes(name)) return `"${name}" is not a property of SHACL Core.${didYouMean(name, CORE)}`;
  if (COUNTS.includes(name) && !/^\d+$/.test(object.value)) return `sh:${name} takes a whole number.`;
  if (SWITCHES.includes(name) && !(isLiteral && object.datatype.value.endsWith("#boolean"))) {
    return `sh:${name} takes true or false, without quotes.`;
  }
  if (BOUNDS.includes(name) && !isLiteral) return `sh:${name} takes a literal.`;
  if (LINKS.includes(name) && isLiteral) return `sh:${name} takes an IRI or a node, not a literal.`;
  if (TERM_LINKS.includes(name) && object.value.startsWith(base)) {
    return `sh:${name} takes a full or prefixed IRI. A relative one names a shape.`;
  }
  if (name === "nodeKind" && !NODE_KINDS.some((kind) => object.equals(sh(kind)))) {
    return `sh:nodeKind is one of sh:${NODE_KINDS.join(", sh:")}.`;
  }
  if (LISTS.includes(name) && !object.equals(rdf("nil")) && !objectOf(quads, object, rdf("first"))) {
    return `sh:${name} takes a list, written in ( ).`;
  }
  if (name === "property" && object.termType === "BlankNode" && !objectOf(quads, object, sh("path"))) {
    return "A shape under sh:property needs sh:path.";
  }
  if (name === "inversePath" && object.termType !== "NamedNode")
    return "sh:inversePath takes a property's IRI.";
  try {
    if (name === "pattern") compileShapePattern(object.value, objectOf(quads, subject, sh("flags"))?.value);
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
