import { describe, expect, it } from "vitest";
import { createRecordValidator } from "../../../src/vocab/validate/record-validator.ts";
import { createShaclValidator } from "../../../src/vocab/validate/shacl-validator.ts";
import { modelWith } from "../../support/models.ts";
import { publish } from "./published.ts";

/** A property, values that it takes, and values that it refuses. */
const CASES = [
  [{ rules: "regex match [a-f]|x", pattern: "z$" }, ["az", "xz"], ["zxz", "a"]],
  [{ rules: "list::regex fullmatch [a-f]" }, [["a", "b"]], [["a", "bb"]]],
  [{ rules: "regex search a warning" }, ["x"], [5]],
  [{ rules: "int", type: "decimal" }, [5], [5.5]],
  [{ rules: "int", type: "string" }, ["-5"], ["5.5"]],
  [{ rules: "num", type: "string" }, ["5.5"], ["five"]],
  [{ rules: "inRange 50 100", minimum: 0, maximum: 80 }, [50, 79.5], [49.5, 81, "60"]],
  [{ rules: "protectAges error", type: "integer" }, [18, 89], [17, 90]],
  [{ rules: "date", type: "string" }, ["2024-02-29"], ["2023-02-29"]],
  [
    { rules: "url dx.doi org" },
    ["https://dx.doi.org/1"],
    ["https://dxxdoi.org/", "urn:dx.doi.org", "https://dx.doi.org/ a"],
  ],
  [{ rules: "url", type: "uri" }, ["https://example.org/"], ["did:web:example.org"]],
  [{ rules: "int::IsNA::inRange 1 5" }, [3, "Not Applicable"], [6, "N/A"]],
  [{ rules: "num::IsNA" }, [1.5, "Not Applicable"], ["none"]],
  [{ rules: "date::IsNA" }, ["2024-01-01", "Not Applicable"], ["soon"]],
  [{ rules: "required" }, ["a"], [undefined]],
  [{ rules: "recommended" }, [undefined], [5]],
  [{ format: "time" }, ["09:30:00Z", "23:59:59.5-03:30"], ["09:30:00", "24:00:00Z"]],
  [{ format: "hostname" }, ["a-b.example"], ["-a.example", "a_b", "a".repeat(64)]],
  [{ format: "ipv4" }, ["192.0.2.1"], ["192.0.2.256", "192.0.02.1"]],
  [
    { format: "ipv6" },
    ["::", "::1", "2001:db8::", "1:2:3:4:5:6:7:8", "1::3:4:5:6:7:8", "::ffff:192.0.2.1"],
    ["1::2::3", "1:2:3:4:5:6:7", "1::2:3:4:5:6:7:8"],
  ],
  [{ format: "uri-reference" }, ["../a?b#c", "https://example.org/", "//[::1]/a"], ["a b", "a#b#c"]],
  [{ format: "uri-template" }, ["/a/{id}{?x,y*}"], ["/a/{id", "a b"]],
  [{ format: "json-pointer" }, ["", "/a/~1"], ["a", "/~2"]],
  [{ format: "relative-json-pointer" }, ["0#", "1/a"], ["/a", "01"]],
];

const model = await modelWith({
  "properties/all.yaml": JSON.stringify(CASES.map(([property], index) => ({ id: `p${index}`, ...property }))),
  "concepts/all.yaml": JSON.stringify(
    CASES.map((_, index) => ({ id: `C${index}`, properties: [`p${index}`] })),
  ),
});
const site = await publish(model);

describe("rules and formats give one verdict in our validators, and in stock ones on what is published", () => {
  it.each(CASES.map((entry, index) => [...entry, index]))("%j", async (_, good, bad, index) => {
    const concept = model.concept(`C${index}`);
    const [ours, shacl] = [createRecordValidator(model, concept), createShaclValidator(model, concept)];
    for (const value of [...good, ...bad]) {
      const record = { type: concept.typeName, ...(value !== undefined && { [`p${index}`]: value }) };
      const verdicts = [
        ours(record).length === 0,
        (await shacl(record)).length === 0,
        site.fitsSchema(concept.key, record),
        await site.fitsShapes(record),
      ];
      expect(verdicts, JSON.stringify(value)).toEqual(Array(4).fill(good.includes(value)));
    }
  });
});
