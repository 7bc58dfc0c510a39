/** The claims of a verification's result, as staff read them. */
import { ClaimsmithError } from "../../errors.ts";
import { CLAIM_169_TYPE } from "../../formats/cwt/claim-169.ts";
import { isJsonObject, type Json, joinPath } from "../../json.ts";
import { withoutPositions } from "../../registry/dataset/check.ts";
import { claim169Type } from "../../verifier/claim-169.ts";
import { labelIn } from "../../vocab/display/labels.ts";
import type { ServiceCore } from "../core.ts";
import { claimLines, languagesOf } from "./labels.ts";
import type { ClaimsRequest, ShownClaims } from "./schemas/model.ts";

/** Labels go by canonical codes, and the same code may mean something else in the system that `to` names. */
function withCanonicalCodes(value: Json, path: string, written: ClaimsRequest["mappings"]): Json {
  const within = (member: Json, step: string | number): Json =>
    withCanonicalCodes(member, joinPath(path, step), written);
  if (Array.isArray(value)) return value.map(within);
  if (!isJsonObject(value)) {
    // A list loses the items that the system has no code for, so positions may have moved.
    const claim = withoutPositions(path);
    return (
      written.findLast((step) => step.to === value && withoutPositions(step.path) === claim)?.from ?? value
    );
  }
  return Object.fromEntries(Object.entries(value).map(([name, member]) => [name, within(member, name)]));
}

export function showClaims({ verifier: { models }, options }: ServiceCore, body: ClaimsRequest): ShownClaims {
  const { vct, mappings } = body;
  const [type] =
    vct === CLAIM_169_TYPE ? [claim169Type(models)] : models.flatMap((model) => model.typeWithVct(vct) ?? []);
  if (type === undefined) throw new ClaimsmithError("unknown_type", "No model of the service has this type.");
  const written = mappings.filter(({ system, to }) => system === options.to && to !== null);
  const claims = withCanonicalCodes(body.claims, "", written);
  const languages = languagesOf(body);
  return {
    label: labelIn(type, languages),
    lines: isJsonObject(claims) ? claimLines(type, claims, languages) : [],
  };
}
