/**
 * A record as the RDF that the context gives it, made from the model and not by a JSON-LD processor, so that
 * nothing in the record can fetch a context, redefine a term or merge two nodes.
 */
import { type BlankNode, DataFactory, type NamedNode, type Quad } from "n3";
import type { Problem } from "../../errors.ts";
import { isJsonObject, type Json, type JsonObject, joinPath } from "../../json.ts";
import { heldProperties, isJsonLiteral } from "../generate/members.ts";
import { iri, rdf, scalar } from "../generate/rdf.ts";
import { isUri, jsonLiteral, termOf } from "../generate/shacl-constraints.ts";
import type { Model } from "../model.ts";
import { conceptOf } from "../records.ts";
import type { Concept, Property } from "../types.ts";

const { blankNode, quad } = DataFactory;

export interface RecordNode {
  readonly term: NamedNode | BlankNode;
  readonly concept: Concept;
  readonly record: JsonObject;
  readonly path: string;
  /** The name in the record of each predicate that the node has or could have. */
  readonly names: ReadonlyMap<string, string>;
}

export interface RecordGraph {
  readonly quads: Quad[];
  readonly nodes: RecordNode[];
  /** What is wrong with the record in ways that RDF cannot carry. */
  readonly problems: Problem[];
}

export function recordGraph(model: Model, root: Concept, rootRecord: JsonObject): RecordGraph {
  const { quads, nodes, problems }: RecordGraph = { quads: [], nodes: [], problems: [] };
  const usedIds = new Set<string>();

  function nodeFor({ id }: JsonObject, path: string): NamedNode | BlankNode {
    if (id !== undefined && !isUri(id)) {
      problems.push({
        code: "invalid_format",
        message: "is not an absolute URI",
        path: joinPath(path, "id"),
      });
    } else if (id !== undefined && !usedIds.has(id)) {
      usedIds.add(id);
      return iri(id);
    }
    return blankNode(`r${nodes.length}`);
  }

  function addRecord(declared: Concept, record: JsonObject, path: string): NamedNode | BlankNode {
    const concept = conceptOf(declared, record);
    const term = nodeFor(record, path);
    const names = new Map(heldProperties(concept).map(({ uri, name }) => [uri, name]));
    names.set(rdf("type").value, "type");
    nodes.push({ term, concept, record, path, names });
    const { type = concept.typeName } = record;
    quads.push(quad(term, rdf("type"), type === concept.typeName ? iri(concept.uri) : jsonLiteral(type)));
    for (const [name, value] of Object.entries(record)) {
      if (value === undefined || name === "id" || name === "type" || (name === "@context" && path === ""))
        continue;
      const property = concept.properties.get(name);
      const isHeld = property !== undefined && !property.hide;
      const predicate = isHeld ? property.uri : undeclaredPredicate(model, name, names);
      names.set(predicate, name);
      const objects = isHeld ? termsOf(property, value, joinPath(path, name)) : undeclaredTerms(value);
      for (const object of objects) quads.push(quad(term, iri(predicate), object));
    }
    return term;
  }

  /** What has the wrong form becomes a JSON literal, which its shape refuses. JSON-LD would drop or flatten it. */
  function termsOf(property: Property, value: Json, path: string): Quad["object"][] {
    if (isJsonLiteral(property) || property.multiple !== Array.isArray(value)) return [jsonLiteral(value)];
    const itemTerm = (item: Json, itemPath: string): Quad["object"] => {
      if (typeof item !== "object") return termOf(property, item);
      return property.concept && isJsonObject(item)
        ? addRecord(property.concept, item, itemPath)
        : jsonLiteral(item);
    };
    if (!Array.isArray(value)) return [itemTerm(value, path)];
    return value.map((item, index) => itemTerm(item, joinPath(path, index)));
  }

  addRecord(root, rootRecord, "");
  return { quads, nodes, problems };
}

/** Never one of the node's other predicates, or it could stand in for a required property. */
function undeclaredPredicate(model: Model, name: string, taken: ReadonlyMap<string, string>): string {
  const { properties, meta } = model.contents;
  let predicate = properties.get(name)?.uri ?? meta.baseUri + name;
  while (taken.has(predicate)) predicate += "-undeclared";
  return predicate;
}

function undeclaredTerms(value: Json): Quad["object"][] {
  const items = Array.isArray(value) && value.length > 0 ? value : [value];
  return items.map((item) => (typeof item === "object" ? jsonLiteral(item) : scalar(item)));
}
