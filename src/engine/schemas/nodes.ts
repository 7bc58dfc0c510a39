/** Schemas with inheritance applied: one node for each place in the data. */
import { isJsonObject, type Json, type JsonObject } from "../../json.ts";
import { LIMITS } from "../../limits.ts";
import { type Documents, type Layer, schemaError, within } from "./documents.ts";

export interface SchemaNode {
  readonly number: number;
  /** The most general first, so the last to set a keyword overrides. */
  readonly layers: readonly Layer[];
}

export const lastWith = ({ layers }: SchemaNode, keyword: string): Layer | undefined =>
  layers.findLast(({ keywords }) => keywords[keyword] !== undefined);

export const keywordOf = (node: SchemaNode, keyword: string): Json | undefined =>
  lastWith(node, keyword)?.keywords[keyword];

export const isComputed = (node: SchemaNode): boolean => lastWith(node, "expression") !== undefined;

/** A list of one schema is read as the schema of every item. */
function itemsOf(layer: Layer): Layer[] {
  const { items } = layer.keywords;
  if (!Array.isArray(items)) return items === undefined ? [] : [within(layer, "items")];
  if (items.length === 1) return [within(layer, "items", "0")];
  throw schemaError(layer, "items is one schema, or a list of one. Write a tuple with prefixItems.");
}

export class Nodes {
  readonly documents: Documents;
  readonly #numbers = new Map<JsonObject, number>();
  readonly #nodes = new Map<string, SchemaNode>();

  constructor(documents: Documents) {
    this.documents = documents;
  }

  /** The same layers give the same node, so a recursive schema has an end. */
  of(written: readonly Layer[]): SchemaNode {
    const layers = this.documents.expand(written);
    for (const { keywords } of layers)
      this.#numbers.set(keywords, this.#numbers.get(keywords) ?? this.#numbers.size);
    const key = layers.map(({ keywords }) => this.#numbers.get(keywords)).join();
    const node = this.#nodes.get(key) ?? { number: this.#nodes.size, layers };
    this.#nodes.set(key, node);
    if (this.#nodes.size > LIMITS.schemaNodes && written[0]) {
      throw schemaError(written[0], `The schemas are over the limit of ${LIMITS.schemaNodes} parts.`);
    }
    return node;
  }

  membersOf({ layers }: SchemaNode): Map<string, SchemaNode> {
    const members = new Map<string, Layer[]>();
    for (const layer of layers) {
      const { properties = {} } = layer.keywords;
      if (!isJsonObject(properties)) throw schemaError(layer, "properties is an object.");
      for (const name of Object.keys(properties)) {
        members.set(name, [...(members.get(name) ?? []), within(layer, "properties", name)]);
      }
    }
    return new Map([...members].map(([name, written]) => [name, this.of(written)]));
  }

  itemsOf({ layers }: SchemaNode): SchemaNode | undefined {
    const written = layers.flatMap(itemsOf);
    return written.length > 0 ? this.of(written) : undefined;
  }

  /** Refuses a formula in or under a node where none would be computed. */
  refuseFormulas(start: SchemaNode): void {
    const reached = new Set([start]);
    for (const node of reached) {
      refuseFormula(node);
      for (const inner of [...this.membersOf(node).values(), this.itemsOf(node)])
        if (inner) reached.add(inner);
    }
  }
}

export function refuseFormula(node: SchemaNode): void {
  const layer = lastWith(node, "expression");
  if (layer === undefined) return;
  throw schemaError(
    layer,
    "This formula would never be computed. It must be on a property that is reached through properties, items, allOf, $ref and $extends alone.",
  );
}
