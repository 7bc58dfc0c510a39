/** What the console's forms need to know of the model. */

import { LIMITS } from "../../limits.ts";
import { labelIn, withRoles } from "../../vocab/display/labels.ts";
import type { Claim, Entry } from "../../vocab/types.ts";
import { isIssuing, type ServiceCore } from "../core.ts";
import type { ModelSummary } from "./schemas.ts";

/** In English, as the console is, where the model has that. */
export const labelOf = (entry: Entry): string => labelIn(entry, ["en"]);

/** Each label says whose claim it is: a birth has three given names. */
function leavesOf(
  claims: readonly Claim[],
  roles: readonly string[] = [],
  isShown = true,
): ModelSummary["credentials"][number]["claims"] {
  return claims.flatMap(({ path, property, disclosure, members }) => {
    const alwaysShown = isShown && disclosure === "visible";
    const label = labelOf(property);
    return members === undefined
      ? [{ path, label: withRoles(roles, label), always_shown: alwaysShown }]
      : leavesOf(members, [...roles, label], alwaysShown);
  });
}

export function summariseModel(core: ServiceCore): ModelSummary {
  const {
    options,
    model: { contents },
  } = core;
  return {
    name: contents.meta.name,
    issuer: isIssuing(core) ? core.identity.id : undefined,
    systems: [...contents.systems].sort(),
    default_system: options.system,
    limits: { file_bytes: LIMITS.uploadBytes, rows: LIMITS.uploadRows },
    credentials: [...contents.credentials.values()].map((type) => ({
      key: type.key,
      id: type.id,
      label: labelOf(type),
      claims: leavesOf(type.claims),
    })),
  };
}
