/** What the console's forms need to know of the model and the project. */

import { LIMITS } from "../../limits.ts";
import { labelIn, textIn, withRoles } from "../../vocab/display/labels.ts";
import type { Claim, CredentialType } from "../../vocab/types.ts";
import { isIssuing, type ServiceCore } from "../core.ts";
import type { Languages } from "./labels.ts";
import { PRINTED_LINES } from "./printing.ts";
import { summariseRegistries } from "./registries.ts";
import type { ModelSummary, TypeSummary } from "./schemas/model.ts";

/** Each label says whose claim it is: a birth has three given names. */
function leavesOf(
  claims: readonly Claim[],
  languages: Languages,
  roles: readonly string[] = [],
  isShown = true,
): TypeSummary["claims"] {
  return claims.flatMap(({ path, property, disclosure, members }) => {
    const alwaysShown = isShown && disclosure === "visible";
    const name = labelIn(property, languages);
    return members === undefined
      ? [{ path, roles, name, label: withRoles(roles, name), always_shown: alwaysShown }]
      : leavesOf(members, languages, [...roles, name], alwaysShown);
  });
}

export async function summariseModel(core: ServiceCore, languages: Languages): Promise<ModelSummary> {
  const { name, system, checker } = core.options;
  const { meta, systems, credentials: own } = core.model.contents;
  const trusted = new Map(core.verifier.models.flatMap(({ contents }) => [...contents.credentials]));
  const summarise = (type: CredentialType): TypeSummary => ({
    key: type.key,
    id: type.id,
    label: labelIn(type, languages),
    has_paper: type.paper !== undefined,
    claims: leavesOf(type.claims, languages),
  });
  return {
    name: meta.name,
    service_name: typeof name === "object" ? textIn(name, languages) : name,
    issuer: isIssuing(core) ? core.identity.id : undefined,
    languages: meta.languages,
    has_checker: checker !== "none",
    systems: [...systems].sort(),
    default_system: system,
    limits: { file_bytes: LIMITS.uploadBytes, rows: LIMITS.uploadRows, printed_lines: PRINTED_LINES },
    credentials: [...own.values()].map(summarise),
    foreign_credentials: [...trusted.values()].filter(({ key }) => !own.has(key)).map(summarise),
    registries: isIssuing(core) ? await summariseRegistries(core) : [],
  };
}
