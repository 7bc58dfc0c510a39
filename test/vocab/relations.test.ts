import { describe, expect, it } from "vitest";
import { loadModel } from "../../src/vocab/load/load-model.ts";
import { folderWith } from "../support/files.ts";

function load(team, link, more = "") {
  return loadModel(
    folderWith({
      "_meta.yaml": "name: Teams\nbase_uri: https://example.org/\nversion: 0.1.0\n",
      "concepts/all.yaml": `- { id: Team, properties: [code, tags], ${team} }\n- { id: Player, properties: [team] }\n${more}`,
      "properties/all.yaml": `- { id: code }\n- { id: tags, cardinality: multiple }\n- { id: team, ${link} }`,
    }),
  );
}

describe("keys, layouts and inverses in a model", () => {
  it("are inherited, and a bare inverse is to many", async () => {
    const model = await load(
      "key: code, layout: columns",
      "references: Team, inverse: players",
      "- { id: Club, supertypes: [Team] }",
    );
    expect(model.concept("Club")).toMatchObject({ keyProperty: "code", layout: "columns" });
    expect(model.concept("Player").properties.get("team").inverse).toEqual({
      name: "players",
      multiple: true,
    });
  });

  it.each([
    ["key: cod", "", 'no property "cod". Did you mean'],
    ["key: tags", "", "A key is one value"],
    ["layout: sideways", "", "not one of: rows, columns, inline"],
    ["", "references: Team, inverse: players", '"team" has an inverse, so it must'],
    ["key: code", "type: integer, references: Team, inverse: players", '"team" has an inverse, so it must'],
    ["key: code", "references: Team, inverse: tags", '"Team" already has "tags"'],
    ["key: code", "references: Team, inverse: { cardinality: single }", '"name" is missing'],
  ])("refuses { %s } with { %s }", async (team, link, message) => {
    await expect(load(team, link)).rejects.toThrow(message);
  });

  it("refuses a subtype with another key", async () => {
    await expect(
      load("key: code", "", "- { id: Club, supertypes: [Team], key: team, properties: [team] }"),
    ).rejects.toThrow('already has the key "code"');
  });
});
