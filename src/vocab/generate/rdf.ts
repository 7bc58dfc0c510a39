/** RDF as nested descriptions, which can be written as Turtle or flattened to quads. */
import { type BlankNode, DataFactory, type Literal, type NamedNode, type Quad, Writer } from "n3";
import { PREFIXES } from "./namespaces.ts";

const { namedNode, literal, blankNode, quad } = DataFactory;

/** A term, a blank node with what is said of it, or an RDF list. */
export type Value = NamedNode | Literal | { readonly said: Statement[] } | { readonly items: Value[] };
export type Statement<V extends Value = Value> = readonly [predicate: NamedNode, value: V];

/** What is said of each subject, by its IRI. */
export type Descriptions<V extends Value = Value> = ReadonlyMap<string, readonly Statement<V>[]>;

function termsUnder(namespace: string): (name: string) => NamedNode {
  return (name) => namedNode(namespace + name);
}

export const iri = termsUnder("");
export const rdf = termsUnder(PREFIXES.rdf);
export const rdfs = termsUnder(PREFIXES.rdfs);
export const xsd = termsUnder(PREFIXES.xsd);
export const owl = termsUnder(PREFIXES.owl);
export const skos = termsUnder(PREFIXES.skos);
export const sh = termsUnder(PREFIXES.sh);
export const schema = termsUnder(PREFIXES.schema);

export function blank(...said: Statement[]): Value {
  return { said };
}

export function list(items: readonly Value[]): Value {
  return { items: [...items] };
}

/** A JSON scalar with the datatype that JSON-LD gives it. */
export function scalar(value: string | number | boolean): Literal {
  if (typeof value === "string") return literal(value);
  if (typeof value === "boolean") return literal(String(value), xsd("boolean"));
  if (Number.isInteger(value)) return literal(BigInt(value).toString(), xsd("integer"));
  return literal(String(value), xsd("double"));
}

export function toQuads(descriptions: Descriptions): Quad[] {
  const quads: Quad[] = [];
  let blanks = 0;
  const describe = <T extends NamedNode | BlankNode>(subject: T, said: readonly Statement[]): T => {
    for (const [predicate, value] of said) quads.push(quad(subject, predicate, termOf(value)));
    return subject;
  };
  const termOf = (value: Value): NamedNode | BlankNode | Literal => {
    if ("said" in value) return describe(blankNode(`g${blanks++}`), value.said);
    if (!("items" in value)) return value;
    return value.items.reduceRight<NamedNode | BlankNode>((rest, item) => {
      const cell = describe(blankNode(`g${blanks++}`), [[rdf("first"), item]]);
      quads.push(quad(cell, rdf("rest"), rest));
      return cell;
    }, rdf("nil"));
  };
  for (const [subject, said] of descriptions) describe(iri(subject), said);
  return quads;
}

export function toTurtle(descriptions: Descriptions, further: readonly Quad[] = []): Promise<string> {
  const writer = new Writer({ prefixes: PREFIXES });
  // The writer's own `[ ]` and `( )` terms, which its typings give as other things.
  const termOf = (value: Value): Quad["object"] => {
    if ("items" in value) return writer.list(value.items.map(termOf)) as unknown as BlankNode;
    if (!("said" in value)) return value;
    return writer.blank(value.said.map(([predicate, inner]) => ({ predicate, object: termOf(inner) })));
  };
  for (const [name, said] of descriptions) {
    const subject = iri(name);
    for (const [predicate, value] of said) writer.addQuad(subject, predicate, termOf(value));
  }
  writer.addQuads([...further]);
  return new Promise((resolve, reject) =>
    writer.end((error, text) => (error ? reject(error) : resolve(text))),
  );
}
