/** What the engine knows of records. A model's concepts and properties have these forms. */
import type { JsonObject } from "../json.ts";

export const DATA_TYPES = [
  "string",
  "integer",
  "decimal",
  "boolean",
  "date",
  "datetime",
  "uri",
  "geojson_geometry",
  "any",
] as const;

export type DataType = (typeof DATA_TYPES)[number] | "concept";

export interface FieldShape {
  /** The member's name in a record. */
  readonly name: string;
  readonly type: DataType;
  readonly multiple: boolean;
  /** With type `concept`: each value is a record of this shape or of a subtype, or an IRI that refers to one. */
  readonly concept?: RecordShape;
  /** The only codes that a value can be. */
  readonly vocabulary?: { readonly values: ReadonlyMap<string, unknown> };
  readonly expression?: string;
  /** Computed for other formulas to read, and left out of the result. */
  readonly hide: boolean;
}

export interface RecordShape {
  /** What a record of this shape has as its `type`. */
  readonly typeName: string;
  readonly properties: ReadonlyMap<string, FieldShape>;
  /** All descendants, not only the direct ones. A record picks one by its `type`. */
  readonly descendants: readonly RecordShape[];
  /** Picks the record's shape, this or a descendant, by other means than its `type`. */
  readonly choose?: (record: JsonObject) => RecordShape;
  /** The path of each field with an `id`, here or in a nested record outside any list. */
  readonly ids?: ReadonlyMap<string, readonly string[]>;
}
