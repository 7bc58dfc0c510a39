export const PREFIXES = {
  rdf: "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
  rdfs: "http://www.w3.org/2000/01/rdf-schema#",
  xsd: "http://www.w3.org/2001/XMLSchema#",
  owl: "http://www.w3.org/2002/07/owl#",
  skos: "http://www.w3.org/2004/02/skos/core#",
  sh: "http://www.w3.org/ns/shacl#",
  schema: "https://schema.org/",
} as const;

export const RDF_TYPE = `${PREFIXES.rdf}type`;
export const CREDENTIAL_SUBJECT = "https://www.w3.org/2018/credentials#credentialSubject";

/** The XML Schema datatypes that the context gives to values. */
export const DATATYPES: Readonly<Record<string, string>> = {
  integer: "integer",
  boolean: "boolean",
  date: "date",
  datetime: "dateTime",
};
