/** Which claim each column probably fills. Only a draft may guess, and it says where it did. */
import { nearestName } from "../../suggest.ts";
import type { Property } from "../../vocab/types.ts";
import { type ClaimPath, claimName, namesOf, overlap } from "../mapping/claim-paths.ts";
import { foldName } from "../mapping/columns.ts";
import { createHeaderMatcher } from "../mapping/headers.ts";
import { unaccented } from "../values/words.ts";
import { type ColumnSample, codesFitting, typeFitting } from "./column-sample.ts";
import { type Entry, entryClaims } from "./entry-claims.ts";

export interface ColumnMatch {
  readonly column: ColumnSample;
  readonly path: ClaimPath;
  /** Why it needs checking. */
  readonly doubt?: string;
  /** Another column or claim fits as well, so the draft leaves the choice open. */
  readonly isContested: boolean;
}

/** What registries often call some well-known properties. */
const USUAL_HEADERS: Readonly<Record<string, string>> = {
  given_name: "firstname forename forenames givennames othernames prenoms nombres",
  family_name: "lastname surname nom apellidos",
  date_of_birth: "dob birthday born naissance datenaissance fechanacimiento",
  gender: "sex sexe sexo",
  phone_number: "phone mobile tel telephone telefono msisdn",
  email_address: "email mail courriel correo",
  enrollment_status: "status statut estado",
  enrollment_date: "enrolledon dateenrolled registrationdate",
  program_ref: "program programme programa",
  payment_status: "status statut estado",
  payment_date: "paidon datepaid",
};

const plain = (name: string): string => unaccented(foldName(name)).replace(/[^\p{L}\p{N}]/gu, "");

/** The share of the filled cells that can be values of the property, in the system that suits them best. */
function shareFitting(column: ColumnSample, property: Property): number {
  if (column.filled === 0) return 1;
  const { vocabulary } = property;
  if (vocabulary === undefined && property.tables.size === 0)
    return typeFitting(column, property).fitting / column.filled;
  const systems = [undefined, ...(vocabulary ?? property).tables.keys()];
  return Math.max(...systems.map((system) => codesFitting(column, property, system))) / column.filled;
}

/** The stronger the likeness, the lower its rank. */
function likeness(column: ColumnSample, property: Property): { rank: number; doubt: string } | undefined {
  const header = plain(column.name);
  const names = namesOf(property).map(plain);
  if (names.includes(header) || USUAL_HEADERS[property.id]?.split(" ").includes(header))
    return { rank: 1, doubt: "the header is a usual name for it" };
  if (header.length > 4 && nearestName(header, names) !== undefined)
    return { rank: 2, doubt: "the header is only similar" };
  const isWordy =
    column.values.length > 1 &&
    column.values.length <= 300 &&
    column.values.some(({ cell }) => typeof cell === "string" && /\p{L}/u.test(cell));
  const holdsCodes = property.vocabulary !== undefined && isWordy && shareFitting(column, property) >= 0.9;
  return holdsCodes ? { rank: 3, doubt: "only the values suggest it" } : undefined;
}

export function matchColumns(entry: Entry, columns: readonly ColumnSample[]): ColumnMatch[] {
  const matchHeader = createHeaderMatcher(entry.concept);
  const claims = entryClaims(entry);
  const isAsked = (path: ClaimPath): boolean =>
    claims.some((claim) => `${claimName(path)}.`.startsWith(`${claimName(claim)}.`));
  const candidates = columns.flatMap((column) => {
    const { name, paths } = matchHeader(column.name);
    const poorFit = (path: ClaimPath): boolean => {
      const { property } = path.last;
      return (
        property !== undefined &&
        !property.multiple &&
        !property.concept &&
        shareFitting(column, property) < 0.5
      );
    };
    if (paths.length > 0 && name === column.name && (paths.some(isAsked) || paths.length > 1)) {
      const named = paths.length > 1 ? "the header names several claims" : undefined;
      return paths.filter(isAsked).map((path) => ({
        column,
        path,
        rank: 0,
        doubt: poorFit(path) ? "most values do not fit it" : named,
      }));
    }
    return claims.flatMap((path) => {
      const like = path.last.property && likeness(column, path.last.property);
      return like === undefined || poorFit(path) ? [] : [{ column, path, ...like }];
    });
  });

  const kept: typeof candidates = [];
  const clashes = (a: (typeof kept)[number], b: (typeof kept)[number]): boolean =>
    a !== b && (a.column === b.column || overlap(a.path, b.path));
  for (const candidate of [...candidates].sort((a, b) => a.rank - b.rank)) {
    if (!kept.some((other) => other.rank < candidate.rank && clashes(other, candidate))) kept.push(candidate);
  }
  return candidates
    .filter((candidate) => kept.includes(candidate))
    .map((match) => ({ ...match, isContested: kept.some((other) => clashes(other, match)) }));
}
