/** What is worth knowing of a model that has no faults. */
import { assembleModel } from "../../vocab/load/assemble.ts";
import type { Model } from "../../vocab/model.ts";
import type { Concept } from "../../vocab/types.ts";

export interface CodeGaps {
  readonly system: string;
  readonly vocabulary: string;
  /** Canonical codes that no code of the system maps to. */
  readonly canonical: readonly string[];
  /** Those of them that `unmapped_canonical` does not list. */
  readonly undeclared: readonly string[];
  /** The system's codes that have `maps_to: null`. */
  readonly systemCodes: readonly string[];
}

export interface ModelReview {
  /** Each is the steps of a way from a concept back to itself, such as `Person.employer`, `Organization.head`. */
  readonly cycles: readonly (readonly string[])[];
  /** By system, then by vocabulary. */
  readonly gaps: readonly CodeGaps[];
}

export function reviewModel(model: Model): ModelReview {
  return { cycles: referenceCycles(model), gaps: codeGaps(model) };
}

/** Leaves out the gaps that the model's parent has too. The starter's dozens would bury a model's own. */
export async function withoutInheritedGaps(model: Model, review: ModelReview): Promise<ModelReview> {
  const { layers, digest } = model.contents;
  if (layers.length === 1) return review;
  const parent = await assembleModel({ layers: layers.slice(0, -1), digest }, []);
  const inherited = new Set(codeGaps(parent).map((gap) => JSON.stringify(gap)));
  return { ...review, gaps: review.gaps.filter((gap) => !inherited.has(JSON.stringify(gap))) };
}

/** The shortest cycle through each property that is on one. All cycles could be exponentially many. */
function referenceCycles({ contents }: Model): string[][] {
  const cycles = new Map<string, string[]>();
  for (const concept of contents.concepts.values()) {
    for (const [step, target] of stepsFrom(concept)) {
      const back = shortestWay(target, concept);
      if (back === undefined) continue;
      const cycle = [step, ...back];
      const identity = JSON.stringify([...cycle].sort());
      if (!cycles.has(identity)) cycles.set(identity, cycle);
    }
  }
  return [...cycles.values()];
}

function stepsFrom({ key, properties }: Concept): [step: string, target: Concept][] {
  return [...properties.values()].flatMap(({ name, concept, references }): [string, Concept][] => {
    const target = concept ?? references;
    return target === undefined ? [] : [[`${key}.${name}`, target]];
  });
}

function shortestWay(from: Concept, to: Concept): string[] | undefined {
  const ways = new Map<Concept, string[]>([[from, []]]);
  for (const [concept, way] of ways) {
    if (concept === to) return way;
    for (const [step, target] of stepsFrom(concept)) if (!ways.has(target)) ways.set(target, [...way, step]);
  }
  return undefined;
}

function codeGaps({ contents }: Model): CodeGaps[] {
  const all = [...contents.systems].flatMap((system) =>
    [...contents.vocabularies.values()].map(({ key, values, tables, standardSystems }) => {
      const table = tables.get(system);
      const rows = table?.codes ?? [];
      const reached = new Set(rows.map((row) => row.canonical));
      const canonical = [...values.values()]
        .filter(({ code, standardCode }) =>
          table ? !reached.has(code) : standardSystems.includes(system) && standardCode === undefined,
        )
        .map(({ code }) => code);
      return {
        system,
        vocabulary: key,
        canonical,
        undeclared: canonical.filter((code) => !table?.unmappedCanonical.includes(code)),
        systemCodes: rows.filter((row) => row.canonical === null).map(({ code }) => code),
      };
    }),
  );
  return all.filter(({ canonical, systemCodes }) => canonical.length + systemCodes.length > 0);
}
