/** Uses the published files as an outsider would: with stock tools, and nothing of ours but the files. */
import { Ajv2020 } from "ajv/dist/2020.js";
import addFormats from "ajv-formats";
import jsonld from "jsonld";
import { DataFactory, Parser, Store } from "n3";
import SHACLValidator from "rdf-validate-shacl";
import { buildArtifacts } from "../../../src/vocab/generate/artifacts.ts";

export const parseTurtle = (text) => new Parser().parse(text);

export async function publish(model, otherDocuments = {}) {
  const files = await buildArtifacts(model);
  const base = model.contents.meta.baseUri;
  const json = (path) => JSON.parse(files.get(path));
  const text = (ending) => [...files].find(([path]) => path.endsWith(ending))[1];
  const contextUrl = `${base}ctx/draft.jsonld`;
  const documentLoader = async (url) => ({
    documentUrl: url,
    document: otherDocuments[url] ?? json(url.slice(base.length)),
  });

  const ajv = addFormats(new Ajv2020({ strictTypes: false }));
  ajv.addVocabulary(["x-jsonld-context", "x-jsonld-type"]);
  for (const path of files.keys()) if (path.endsWith(".schema.json")) ajv.addSchema(json(path), path);

  const nquads = (document) =>
    jsonld.toRDF({ "@context": contextUrl, ...document }, { documentLoader, format: "application/n-quads" });
  const quads = async (document) => parseTurtle(await nquads(document));
  let shacl = null;
  const validator = () => (shacl ??= new SHACLValidator(new Store(parseTurtle(text(".shacl.ttl")))));

  return {
    files,
    json,
    text,
    ajv,
    contextUrl,
    quads,
    /** The values that a document has for a predicate. */
    valuesOf: async (document, predicate) =>
      (await quads(document))
        .filter((quad) => quad.predicate.value === predicate)
        .map(({ object }) => object.id),
    fitsSchema: (name, value) => ajv.validate(`schemas/${name}.schema.json`, value),
    report: async (document, further = []) =>
      validator().validate(new Store([...(await quads(document)), ...further])),
    async fitsShapes(document, further) {
      return (await this.report(document, further)).conforms;
    },
    async fitsShape(name, document) {
      const node = DataFactory.namedNode("urn:test:focus");
      const data = new Store(await quads({ ...document, "@id": node.value }));
      validator().validationEngine.initReport();
      return (await validator().validateNode(data, node, DataFactory.namedNode(`${base}shapes/${name}`)))
        .conforms;
    },
  };
}

export const payloadOf = (model, type, credentialSubject) => ({
  vct: model.credential(type).vct,
  iss: "https://issuer.example",
  iat: 1_750_000_000,
  credentialSubject,
});
