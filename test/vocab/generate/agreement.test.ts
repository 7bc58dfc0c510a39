import { describe, expect, it } from "vitest";
import { loadModel } from "../../../src/vocab/load/load-model.ts";
import { createRecordValidator } from "../../../src/vocab/validate/record-validator.ts";
import { createShaclValidator } from "../../../src/vocab/validate/shacl-validator.ts";
import { clinicModel } from "./clinic-model.ts";
import { payloadOf, publish } from "./published.ts";
import { randomRecords } from "./random-records.ts";

const SEED = 20_250_131;
const RUNS = 90;

async function expectOneVerdict(model, concept, publishedVerdicts) {
  const bySchema = createRecordValidator(model, concept);
  const byShacl = createShaclValidator(model, concept);
  const seen = new Set();
  for (const record of randomRecords(concept, RUNS, SEED)) {
    const valid = bySchema(record).length === 0;
    const others = [(await byShacl(record)).length === 0, ...(await publishedVerdicts(record))];
    expect(others, JSON.stringify(record)).toEqual([valid, valid, valid]);
    seen.add(valid);
  }
  expect(seen.size, "both verdicts were drawn").toBe(2);
}

const models = { clinic: await clinicModel(), starter: await loadModel() };

describe.each([
  ["clinic", ["Patient", "Family", "Visit"], ["AgeCredential", "VisitCredential"]],
  ["starter", ["Person", "PaymentEvent"], ["EnrollmentCredential"]],
])("JSON Schema and SHACL agree, in our validators and in stock ones: %s", async (name, concepts, types) => {
  const model = models[name];
  const site = await publish(model);

  it.each(concepts)("on records of %s", (key) =>
    expectOneVerdict(model, model.concept(key), async (record) => [
      site.fitsSchema(key, record),
      await site.fitsShapes(record),
    ]),
  );

  it.each(types)("on %s as presented", (type) =>
    expectOneVerdict(model, model.credential(type).presented, async (subject) => [
      site.fitsSchema(`credentials/${type}.presented`, payloadOf(model, type, subject)),
      await site.fitsShapes({ type, ...payloadOf(model, type, subject) }),
    ]),
  );

  it.each(types)("on %s as issued", (type) =>
    expectOneVerdict(model, model.credential(type).issued, async (subject) => [
      site.fitsSchema(`credentials/${type}`, payloadOf(model, type, subject)),
      await site.fitsShape(`credentials/${type}/issued`, { type, ...payloadOf(model, type, subject) }),
    ]),
  );
});
