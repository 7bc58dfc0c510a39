/** Opens a source for a coordinator. Workers read the rows, and what they find is merged here. */
import { closingOnError } from "../../closing.ts";
import { invalidArgument } from "../../errors.ts";
import { cutTable, uncutNotices } from "../../table/parts/cut-table.ts";
import { inOrder } from "../../table/parts/in-order.ts";
import type { CutTable, SourceAccess } from "../../table/parts/types.ts";
import { enforceFindings } from "../dataset/apply-findings.ts";
import { checkDataset } from "../dataset/check-dataset.ts";
import { type DatasetFindings, findingsOfRows } from "../dataset/findings.ts";
import { type CheckedOptions, otherDataOf } from "../dataset/open-checked.ts";
import { findColumn } from "../mapping/columns.ts";
import { KEY_HEADER } from "../mapping/headers.ts";
import type { Mapping } from "../mapping/mapping-file.ts";
import { withMapping } from "../open-registry.ts";
import { hasLayout } from "../open-source.ts";
import { REJECT_COLUMNS } from "../reject-columns.ts";
import type { Registry } from "../types.ts";
import { mergedRegistry, withRowsOf } from "./merged-registry.ts";
import { OpenParts } from "./open-parts.ts";
import { sharedSource } from "./part-access.ts";
import { profileParts } from "./profile-parts.ts";
import { remoteWork } from "./remote-work.ts";
import { showSightings, watchedFields } from "./sightings.ts";
import { holdSnapshots } from "./snapshots.ts";
import type { PartedRegistry, PartsSetting, SourcePart, SourceWork } from "./types.ts";

const PART_ROWS = 50_000;

function cutSource(
  access: SourceAccess,
  mapping: Mapping,
  work: SourceWork,
  partRows: number,
): Promise<CutTable> {
  return cutTable({
    access,
    work,
    partRows,
    keyColumn(columns) {
      const key = findColumn(columns, mapping.key?.parts[0]?.text ?? KEY_HEADER, []);
      return typeof key === "string" || key.isPath ? undefined : key.name;
    },
    // The mapping's layout does not hold for a rejects table.
    isOpenedWhole: (head) => hasLayout(mapping) && head.includes(REJECT_COLUMNS.row),
  });
}

function checkParts(
  registry: Registry,
  parts: readonly SourcePart[],
  work: SourceWork,
  options: CheckedOptions,
): Promise<DatasetFindings> {
  return checkDataset(registry, options.concept, otherDataOf(options, registry), async (watches) => {
    const watched = watchedFields(options.concept, watches);
    await showSightings(
      inOrder(parts, (part) => work.gatherSightings({ part, watched })),
      watches,
    );
  });
}

function withFindings(part: SourcePart, found: DatasetFindings, { files }: CutTable): SourcePart {
  const findings = findingsOfRows(found, part.rowsBefore, part.lastRow?.number ?? 0);
  const namesOtherRows = part.repeatedKeys.length + findings.entries.length > 0;
  return {
    ...part,
    findings,
    files: namesOtherRows ? files : files?.filter(({ offset }) => offset === part.slice.offset),
  };
}

/** The caller closes the registry. It is the one that `openCheckedRegistry` gives with `enforceFindings`. */
export async function openInParts(
  given: CheckedOptions,
  { ask, partRows = PART_ROWS }: PartsSetting,
): Promise<PartedRegistry> {
  const source = sharedSource(given);
  if (!Number.isSafeInteger(partRows) || partRows < 1)
    throw invalidArgument("A part must have a whole number of rows, and at least one.");
  return withMapping(given, async (opened) => {
    const { mapping } = opened;
    const held = await holdSnapshots(source, mapping, given);
    const options = { ...given, snapshots: held.snapshots };
    const work = remoteWork(ask, held.snapshots);
    const here = new OpenParts(options, opened);
    const close = (): Promise<void> => here.close().finally(() => held.close());
    return closingOnError({ close }, async () => {
      const cut = await cutSource(here.access, mapping, work, partRows);
      const { name, columns } = cut;
      const joins = mapping.joins.length > 0 ? await work.joinHeaders({ name, columns }) : [];
      const plan = opened.bind({ name, columns, joins });
      const profile = await profileParts(cut, plan, work, held.snapshots);
      const merged = { ...(await mergedRegistry(plan, cut, profile, work, here)), close };
      const findings = await checkParts(merged, profile.parts, work, options);
      const { notices } = enforceFindings(merged, findings);
      const parts = profile.parts.map((part) => withFindings(part, findings, cut));
      return {
        registry: withRowsOf({ ...merged, notices: [...notices, ...uncutNotices(cut)] }, parts, cut, here),
        parts,
      };
    });
  });
}
