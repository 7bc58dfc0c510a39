/** Where each view of a concept stands in its credential type. */
import { ClaimsmithError } from "../../errors.ts";
import type { Model } from "../model.ts";
import type { Claim, Concept, CredentialType, Property } from "../types.ts";
import type { Stage } from "./addresses.ts";

export const STAGES: readonly Stage[] = ["issued", "presented"];

export interface ViewPlace {
  readonly credential: CredentialType;
  readonly stage: Stage;
  /** Unique within the credential type and stage, such as `credentialSubject.enrollment`. */
  readonly name: string;
  /** The properties that lead to it from `credentialSubject`. */
  readonly steps: readonly Property[];
  readonly claims: readonly Claim[];
}

export function viewsOf(credential: CredentialType, stage: Stage): Map<Concept, ViewPlace> {
  const root = { credential, stage, name: "credentialSubject", steps: [], claims: credential.claims };
  const views = new Map<Concept, ViewPlace>([[credential[stage], root]]);
  for (const [view, place] of views) {
    for (const subtype of view.descendants) {
      if (subtype.viewOf === undefined || views.has(subtype)) continue;
      views.set(subtype, { ...place, name: `${place.name}-${subtype.typeName.replaceAll("/", "-")}` });
    }
    for (const property of view.properties.values()) {
      if (property.concept?.viewOf === undefined || views.has(property.concept)) continue;
      views.set(property.concept, {
        ...place,
        name: `${place.name}.${property.name}`,
        steps: [...place.steps, property],
        claims: place.claims.find((claim) => claim.name === property.name)?.members ?? [],
      });
    }
  }
  return views;
}

const viewsByModel = new WeakMap<Model, ReadonlyMap<Concept, ViewPlace>>();

export function allViews(model: Model): ReadonlyMap<Concept, ViewPlace> {
  const views =
    viewsByModel.get(model) ??
    new Map(
      [...model.contents.credentials.values()].flatMap((credential) =>
        STAGES.flatMap((stage) => [...viewsOf(credential, stage)]),
      ),
    );
  viewsByModel.set(model, views);
  return views;
}

export function placeOf(model: Model, view: Concept): ViewPlace {
  const place = allViews(model).get(view);
  if (place !== undefined) return place;
  throw new ClaimsmithError(
    "invalid_argument",
    `This view of ${view.key} is in no credential type of the model.`,
  );
}
