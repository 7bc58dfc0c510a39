/** Made-up records for a concept, some of them with faults that both JSON and RDF can show. */
import fc from "fast-check";

const GOOD = {
  string: ["Amina", "", 'a "b"\n<c>', "name"],
  integer: [0, 3, 10],
  decimal: [0.5, 150.5, 25, 199.99],
  boolean: [true, false],
  date: ["1988-03-15", "2024-02-29", "2000-02-29"],
  datetime: ["2025-01-31T09:30:00Z", "2025-01-31T23:59:59.5-03:30"],
  uri: ["https://example.org/a?b=%20#c", "did:web:example.org:persons:1", "http://[::1]:80/"],
  email: ["a.b@example.org"],
  uuid: ["123e4567-e89b-12d3-A456-426614174000"],
  any: ["text", 7, { "@context": "https://elsewhere.example/" }, [1, [2]]],
  geojson_geometry: [
    { type: "Point", coordinates: [1.5, 2] },
    { type: "GeometryCollection", geometries: [] },
  ],
  postcode: ["12-34"],
  gene: ["BRCA1", "name"],
  score: [2, 5, "Not Applicable"],
  link: ["https://example.org/a"],
};

const BAD = {
  string: [5, true, { name: "x" }],
  integer: [1.5, "many", -1, 11, true],
  decimal: ["150.5", true, 0.25, 200.5],
  boolean: ["yes", 2],
  date: ["2023-02-29", "1900-02-29", "2024-04-31", "2024-1-5", "2024-01-05Z", 20240105],
  datetime: ["2025-01-31T09:30:00", "2025-01-31 09:30:00Z", "2025-02-30T09:30:00Z", "2016-12-31T23:59:60Z"],
  uri: [5, "https://example.org/%zz", "https://example.org/a#b#c"],
  email: ["a@b", "a..b@example.org"],
  uuid: ["123e4567"],
  any: [null],
  geojson_geometry: ["here", { type: "Blob", coordinates: [] }, { type: "Point" }],
  postcode: ["1234", "12-345"],
  gene: ["1abc", 5],
  score: [1, 7, 10, 2.5, "none"],
  link: ["http://example.org/", "https://example.com/", "https:example.org"],
  code: ["no_such_code", 1],
  concept: [5, true],
};

const kindOf = (property) => (property.name in GOOD ? property.name : (property.format ?? property.type));

function valueFor(property, draw, depth) {
  const { vocabulary, concept } = property;
  if (draw.fault()) return draw.pick(BAD[vocabulary ? "code" : kindOf(property)]);
  if (vocabulary) return draw.pick([...vocabulary.values.keys()]);
  if (!concept) return draw.pick(GOOD[kindOf(property)]);
  if (!property.embedded && (depth > 1 || draw.chance(4))) return "https://example.org/things/1";
  const actual = draw.pick([concept, ...concept.descendants]);
  const record = recordFor(actual, draw, depth + 1);
  if (actual === concept && draw.chance(2)) delete record.type;
  else if (draw.fault()) record.type = "Stranger";
  return record;
}

function recordFor(concept, draw, depth) {
  const record = { type: concept.typeName };
  const odds = Math.ceil(concept.properties.size / 6) + 1;
  for (const property of concept.properties.values()) {
    const isWanted = property.required || property.hide ? property.hide === draw.fault() : draw.chance(odds);
    if (!isWanted) continue;
    const one = () => valueFor(property, draw, depth);
    if (property.multiple) record[property.name] = Array.from({ length: draw.pick([1, 2, 1, 0]) }, one);
    else record[property.name] = one();
  }
  if (draw.fault()) record.not_declared = "x";
  return record;
}

export function randomRecords(concept, count, seed) {
  const numbers = fc.noBias(fc.array(fc.nat(9999), { minLength: 400, maxLength: 400 }));
  return fc.sample(numbers, { numRuns: count, seed }).map((drawn, index) => {
    let at = 0;
    const next = (bound) => drawn[at++ % drawn.length] % bound;
    const draw = {
      pick: (items) => items[next(items.length)],
      chance: (odds) => next(odds) === 0,
      fault: () => index % 3 > 0 && next(8) === 0,
    };
    return recordFor(concept, draw, 0);
  });
}
