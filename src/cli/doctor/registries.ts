/** Checks that each of `registries` opens and fits its mapping. Its rows are for `sync --dry-run` to judge. */

import { count } from "../../count.ts";
import type { ErrorCode } from "../../error-codes.ts";
import { ClaimsmithError, ownError } from "../../errors.ts";
import { IssuingPlan } from "../../issuer/plan.ts";
import { formatOf, type Project, readingOf, registriesOf } from "../../issuer/project.ts";
import { openCheckedRegistry } from "../../registry/dataset/open-checked.ts";
import type { Mapping } from "../../registry/mapping/mapping-file.ts";
import { type RegistryOptions, readMapping } from "../../registry/open-registry.ts";
import { resolveSource } from "../../registry/open-source.ts";
import type { Model } from "../../vocab/model.ts";
import type { Context } from "../context.ts";
import { PROJECT_FILE } from "../settings.ts";
import type { Findings } from "./finding.ts";
import { isExampleDatabase } from "./hosts.ts";

type Setting = ReturnType<typeof registriesOf>[number];

/** A report may go to a log, and the message of any other error may quote a cell. */
const SAFE_TO_SHOW: readonly ErrorCode[] = [
  "invalid_argument",
  "invalid_mapping",
  "unreadable_file",
  "unknown_credential_type",
  "unknown_system",
];

const joinedSources = ({ joins }: Pick<Mapping, "joins">): string[] =>
  joins.flatMap((join) => [...(join.source === undefined ? [] : [join.source]), ...joinedSources(join)]);

async function checkNoExample(setting: Setting, options: RegistryOptions): Promise<void> {
  const sources = [setting.source, ...Object.values(setting.with ?? {})];
  for (const mapping of [setting.mapping, ...Object.values(setting.with_mapping ?? {})])
    sources.push(...joinedSources((await readMapping({ ...options, mapping }, [])).mapping));
  if (sources.some((source) => isExampleDatabase(resolveSource(source, options))))
    throw new ClaimsmithError("invalid_argument", "One of its databases is at an example address.");
}

/** Gives the number of rows. */
async function readRegistry(
  { environment }: Context,
  model: Model,
  setting: Setting,
  now: Date,
): Promise<number> {
  const plan = await IssuingPlan.compile(model, setting.type, formatOf(setting));
  const options = {
    ...readingOf(setting),
    source: setting.source,
    model,
    cwd: environment.cwd,
    variables: environment.variables,
    concept: plan.type.issued,
    today: plan.timeAt(now).today,
    wanted: (path: string) => plan.uses(path),
  };
  await checkNoExample(setting, options);
  const { registry } = await openCheckedRegistry(options, (opened) => opened);
  await registry.close();
  if (registry.keyColumn !== undefined) return registry.rowCount;
  throw new ClaimsmithError(
    "invalid_mapping",
    'It has no record key: add an "id" column, or "key" to the mapping.',
  );
}

export async function checkRegistries(
  found: Findings,
  context: Context,
  { project, model, now }: { readonly project: Project; readonly model: Model; readonly now: Date },
): Promise<void> {
  const settings = registriesOf(project);
  const fix = `Mend its source or mapping, or its line under "registries" in ${PROJECT_FILE}. "claimsmith sync --dry-run" says more.`;
  let rows = 0;
  for (const setting of settings) {
    const name = `The registry of ${setting.type}${setting.scope === undefined ? "" : ` (${setting.scope})`}`;
    const read = await readRegistry(context, model, setting, now).catch(ownError);
    if (read === 0) found.warn(`${name} has no rows.`, fix);
    else if (typeof read === "number") rows += read;
    else
      found.fail(
        `${name} can't be read (${read.code}).${SAFE_TO_SHOW.includes(read.code) ? ` ${read.message}` : ""}`,
        fix,
      );
  }
  if (settings.length > 0)
    found.pass(`Read ${count(settings.length, "registry", "registries")}, with ${count(rows, "row")}.`);
}
