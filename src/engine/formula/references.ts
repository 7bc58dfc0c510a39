/** Names, `$names`, `list[]` and `.member`. */
import { didYouMean } from "../../suggest.ts";
import type { RecordShape } from "../shape.ts";
import { Failure } from "../values/failure.ts";
import { isNumeric } from "../values/numbers.ts";
import { CONVERT, isDate, isList, isRecord, type Kind, type Present, type Value } from "../values/value.ts";
import type { Frame, Run } from "./run.ts";
import type { Scope } from "./scope.ts";
import { Mistake, type Span, type SyntaxOf } from "./syntax.ts";
import { describeType, many, single, type Term, type Type, type Typed, typeOfField } from "./term.ts";

/** Reads a member, or a path of them, out of a record. */
interface Reader {
  readonly type: Type;
  read(container: Value, run: Run): Value;
}

function isOfKind(value: Present, kind: Kind): boolean {
  if (kind === "number") return isNumeric(value);
  if (kind === "text") return typeof value === "string";
  if (kind === "boolean") return typeof value === "boolean";
  if (kind === "record" && typeof value === "string") return true;
  if (kind === "date" && isDate(value)) return true;
  // For the other kinds, converting only checks, and says best what is wrong.
  return CONVERT[kind](value) === value;
}

/** A typed field is never converted: what it holds must already be of its type. */
function checkHeld(value: Present, kind: Kind): void {
  if (!isOfKind(value, kind)) throw new Failure(`is not ${describeType(single(kind))}`);
}

function fieldReader(type: Type, name: string, byReference: boolean): Reader {
  const read = (container: Value, run: Run): Value => {
    if (container === undefined) return undefined;
    // An IRI stands for a record that is not here.
    if (byReference && typeof container === "string") return run.absent();
    if (!isRecord(container)) throw new Failure("is read from something that is not a record");
    const value = run.read(container, name);
    if (value === undefined) return undefined;
    if (!type.list) checkHeld(value, type.kind);
    else if (!isList(value)) throw new Failure("is not a list");
    else for (const item of value) if (item !== undefined) checkHeld(item, type.kind);
    return value;
  };
  return { type, read };
}

function unknownName(name: string, span: Span, known: Iterable<string>): Mistake {
  return new Mistake(`Unknown name ${JSON.stringify(name)}.${didYouMean(name, known)}`, span);
}

/** `variants` are the shapes that the record may turn out to have, each with formulas of its own. */
function shapeReader(variants: readonly RecordShape[], name: string, span: Span, scope: Scope): Reader {
  const fields = variants[0]?.properties;
  const declared = fields?.get(name);
  if (declared === undefined) throw unknownName(name, span, fields?.keys() ?? []);
  for (const shape of variants) {
    const field = shape.properties.get(name);
    if (field) scope.readings.push({ shape, field, span });
  }
  return fieldReader(typeOfField(declared), name, true);
}

function memberReader(container: Type, name: string, span: Span, scope: Scope): Reader {
  if (container.shape)
    return shapeReader([container.shape, ...container.shape.descendants], name, span, scope);
  if (container.kind === "any") return fieldReader(single("any"), name, false);
  throw new Mistake(`Only a record has fields, and this is read from ${describeType(container)}.`, span);
}

function pathReader(shape: RecordShape, path: readonly string[], span: Span, scope: Scope): Reader {
  const [first = "", ...rest] = path;
  return rest.reduce(
    (outer: Reader, name): Reader => {
      const inner = memberReader(outer.type, name, span, scope);
      return { type: inner.type, read: (container, run) => inner.read(outer.read(container, run), run) };
    },
    shapeReader([shape], first, span, scope),
  );
}

interface Search {
  /** The path in each shape that can be the nearest to have the name. */
  readonly found: Map<RecordShape, readonly string[]>;
  /** Whether a record can be nested in such a way that none has it. */
  readonly escapes: boolean;
  readonly seen: Set<RecordShape>;
}

function searchOutwards(scope: Scope, pathIn: (shape: RecordShape) => readonly string[] | undefined): Search {
  const found = new Map<RecordShape, readonly string[]>();
  const seen = new Set([scope.home]);
  let escapes = false;
  for (const shape of seen) {
    const path = pathIn(shape);
    if (path) found.set(shape, path);
    else {
      escapes ||= scope.nesting?.isRoot(shape) ?? true;
      for (const container of scope.nesting?.containersOf(shape) ?? []) seen.add(container);
    }
  }
  return { found, escapes, seen };
}

const sameType = (a: Type, b: Type): boolean => a.kind === b.kind && a.list === b.list && a.shape === b.shape;

/** An id, or else a field, of the nearest record that has it. */
function enclosingName({ name, span }: SyntaxOf<"name">, scope: Scope): Typed {
  const byId = searchOutwards(scope, (shape) => shape.ids?.get(name));
  const { found, escapes, seen } = byId.escapes
    ? searchOutwards(scope, (shape) => (shape.properties.has(name) ? [name] : undefined))
    : byId;
  const readers = new Map([...found].map(([shape, path]) => [shape, pathReader(shape, path, span, scope)]));
  const [first, ...others] = readers.values();
  if (first === undefined) {
    const shapes = [...scope.items.flatMap(({ shape }) => shape ?? []), ...seen];
    const known = shapes.flatMap(({ properties, ids }) => [...properties.keys(), ...(ids?.keys() ?? [])]);
    throw unknownName(name, span, known);
  }
  if (escapes || others.some(({ type }) => !sameType(type, first.type))) {
    const sentence = `The records that can hold this one do not all have a "${name}" of one type.`;
    throw new Mistake(sentence, span);
  }
  const sharesCodes = others.every(({ type }) => type.codes === first.type.codes);
  return {
    type: sharesCodes ? first.type : { ...first.type, codes: undefined },
    evaluate: (start, run) => {
      for (let frame: Frame | undefined = start; frame; frame = frame.parent) {
        const reader = frame.shape && readers.get(frame.shape);
        if (reader) return reader.read(frame.value, run);
      }
      return undefined;
    },
  };
}

function readOutwards(levels: number, { type, read }: Reader): Typed {
  return {
    type,
    evaluate: (start, run) => {
      let frame: Frame | undefined = start;
      for (let level = 0; level < levels; level++) frame = frame?.parent;
      return read(frame?.value, run);
    },
  };
}

export function checkName(syntax: SyntaxOf<"name">, scope: Scope): Typed {
  const { name, local, span } = syntax;
  const level = local ? 0 : scope.items.findIndex(({ shape }) => shape?.properties.has(name));
  const item = scope.items[level];
  if (item) return readOutwards(level, memberReader(item, name, span, scope));
  return local ? readOutwards(0, shapeReader([scope.home], name, span, scope)) : enclosingName(syntax, scope);
}

export function checkItem({ span }: SyntaxOf<"item">, { items: [type] }: Scope): Typed {
  if (type) return { type, evaluate: (frame) => frame.value };
  throw new Mistake('"$" alone is the item in a list function such as @filter. Here it needs a name.', span);
}

export function checkEach(target: Term): Typed {
  return { type: { ...target.type, list: true }, evaluate: many(target, target.type.kind), opened: true };
}

export function checkMember(target: Term, { name, nameSpan }: SyntaxOf<"member">, scope: Scope): Typed {
  const { type, read } = memberReader(target.type, name, nameSpan, scope);
  if (!target.type.list) return { type, evaluate: (frame, run) => read(target.evaluate(frame, run), run) };
  if (!target.opened) {
    throw new Mistake(`This is a list. Write [].${name} to read each item.`, target.syntax.span);
  }
  const containers = many(target, "any");
  // Lists within the items are joined into one. An item without its list leaves one missing value.
  const evaluate: Typed["evaluate"] = (frame, run) =>
    containers(frame, run)?.flatMap((container): readonly Value[] => {
      const value = read(container, run);
      return isList(value) ? value : [value];
    });
  return { type: { ...type, list: true }, evaluate, opened: !type.list };
}
