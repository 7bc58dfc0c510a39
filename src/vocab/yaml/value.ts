import type { Fault } from "../../errors.ts";
import { type Json, type JsonObject, setOwn } from "../../json.ts";
import { LIMITS } from "../../limits.ts";
import { didYouMean } from "../../suggest.ts";
import type { Place } from "../types.ts";
import { parseBoundedYaml, type YamlNode } from "./parse.ts";
import { readTypedFile } from "./text-file.ts";

const NULL = /^(|~|null|Null|NULL)$/;
const NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?$/;
const BOOLEAN = /^(true|false)$/i;
const TOO_MANY = `The faults pass the limit of ${LIMITS.yamlFaults} here, so not all are listed.`;

function addFault(faults: Fault[], place: Place, message: string): void {
  if (faults.length < LIMITS.yamlFaults) faults.push({ ...place, message });
  else if (faults.at(-1)?.message !== TOO_MANY) faults.push({ ...place, message: TOO_MANY });
}

/**
 * A value in a YAML file, or the absence of one. Each accessor records a fault and returns nothing when the
 * value has another form, so a reader goes on and all faults are reported at once.
 */
export class YamlValue {
  readonly faults: Fault[];
  readonly place: Place;
  /** The key that it stands under. */
  readonly name: string;
  readonly #node: YamlNode | undefined;

  constructor(node: YamlNode | undefined, name: string, place: Place, faults: Fault[]) {
    this.#node = node;
    this.name = name;
    this.place = place;
    this.faults = faults;
  }

  /** Whether its key is written at all, even as `null`. */
  get isWritten(): boolean {
    return this.#node !== undefined;
  }

  /** `none` when it is absent or null. */
  get kind(): YamlNode["kind"] | "none" {
    const node = this.#node;
    return node === undefined || (node.kind === "scalar" && node.plain && NULL.test(node.text))
      ? "none"
      : node.kind;
  }

  fault(message: string): undefined {
    addFault(this.faults, this.place, message);
    return undefined;
  }

  /** Records a fault when it is absent. */
  required(): this {
    if (this.kind === "none") this.fault(`"${this.name}" is missing.`);
    return this;
  }

  /** As typed, whatever YAML would make of `01` or `NO`. */
  text(): string | undefined {
    return this.kind === "none" ? undefined : this.code();
  }

  /** Like `text`, for places where even the word `null` is text. */
  code(): string | undefined {
    const node = this.#node;
    if (node === undefined || node.kind === "scalar") return node?.text;
    return this.fault(`"${this.name}" must be text. Quote a value that starts with { or [.`);
  }

  boolean(): boolean | undefined {
    const text = this.text();
    if (text === undefined) return undefined;
    return BOOLEAN.test(text)
      ? text.toLowerCase() === "true"
      : this.fault(`"${this.name}" must be true or false.`);
  }

  number(): number | undefined {
    const text = this.text();
    if (text === undefined) return undefined;
    return NUMBER.test(text) && Number.isFinite(Number(text))
      ? Number(text)
      : this.fault(`"${this.name}" must be a number, such as 12 or 0.5.`);
  }

  oneOf<const T extends string>(choices: readonly T[]): T | undefined {
    const text = this.text();
    if (text === undefined) return undefined;
    return (
      choices.find((choice) => choice === text) ??
      this.fault(
        `"${this.name}" is "${text}", not one of: ${choices.join(", ")}.${didYouMean(text, choices)}`,
      )
    );
  }

  /** The items of a list. A lone value counts as a list of one. */
  items(): YamlValue[] {
    const node = this.#node;
    if (node?.kind === "list") return node.items.map((item) => this.#child(item, this.name, item.line));
    return this.kind === "none" ? [] : [this];
  }

  texts(): string[] {
    return this.items().flatMap((item) => item.code() ?? []);
  }

  /** The members of a map, each with its key as `name`. */
  members(): YamlValue[] {
    return Array.from(this.#keys(), (name) => this.get(name));
  }

  #keys(): Iterable<string> {
    if (this.#node?.kind === "map") return this.#node.members.keys();
    if (this.kind !== "none") this.fault(`"${this.name}" must be a map of "key: value" lines.`);
    return [];
  }

  get(name: string): YamlValue {
    const member = this.#node?.kind === "map" ? this.#node.members.get(name) : undefined;
    return this.#child(member?.node, name, member?.keyLine ?? this.place.line);
  }

  /** Records a fault for each other key: a misspelt one would silently drop a rule. */
  allowKeys(known: readonly string[]): this {
    for (const name of this.#keys()) {
      if (!known.includes(name)) this.get(name).fault(`Unknown key "${name}".${didYouMean(name, known)}`);
    }
    return this;
  }

  /** Plain data. Unquoted booleans and numbers become such; `01` stays text. */
  toJson(): Json {
    const node = this.#node;
    if (node === undefined || this.kind === "none") return null;
    if (node.kind === "list") return this.items().map((item) => item.toJson());
    if (node.kind === "map") {
      const object: JsonObject = {};
      for (const member of this.members()) setOwn(object, member.name, member.toJson());
      return object;
    }
    if (node.plain && BOOLEAN.test(node.text)) return node.text.toLowerCase() === "true";
    return node.plain && NUMBER.test(node.text) ? Number(node.text) : node.text;
  }

  #child(node: YamlNode | undefined, name: string, line: number): YamlValue {
    const place = line === this.place.line ? this.place : { file: this.place.file, line };
    return new YamlValue(node, name, place, this.faults);
  }
}

/** Reads one YAML (or JSON) document. Its faults, and those of values read from it, go into `faults`. */
export function readYaml(source: string, file: string, faults: Fault[] = []): YamlValue {
  const [document, second] = parseBoundedYaml(source, (line, message) =>
    addFault(faults, { file, line }, message),
  );
  if (second !== undefined) {
    faults.push({
      file,
      line: second.line,
      message: "A file holds one YAML document. Use a list for several entries.",
    });
  }
  return documentValue(document, file, faults);
}

export function documentValue(document: YamlNode | undefined, file: string, faults: Fault[]): YamlValue {
  return new YamlValue(document, file, { file, line: document?.line ?? 1 }, faults);
}

export async function readYamlFile(
  path: string,
  shownAs: string = path,
  faults: Fault[] = [],
): Promise<YamlValue> {
  return readYaml(await readTypedFile(path, shownAs), shownAs, faults);
}
