/**
 * JSON Schema's formats as patterns, because SHACL has no formats. They keep to the syntax that XPath,
 * ECMA-262 and RE2 share.
 */
import type { FORMATS } from "../types.ts";

const LEAP_YEAR = "([0-9]{2}(0[48]|[2468][048]|[13579][26])|([02468][048]|[13579][26])00)";
const MONTH_AND_DAY = "((0[1-9]|1[0-2])-(0[1-9]|1[0-9]|2[0-8])|(0[13-9]|1[0-2])-(29|30)|(0[13578]|1[02])-31)";
const DATE = `([0-9]{4}-${MONTH_AND_DAY}|${LEAP_YEAR}-02-29)`;
const HOUR_AND_MINUTE = "([01][0-9]|2[0-3]):[0-5][0-9]";
const TIME = `T${HOUR_AND_MINUTE}:[0-5][0-9](\\.[0-9]+)?(Z|[+-]${HOUR_AND_MINUTE})`;

const EMAIL_WORD = "[A-Za-z0-9!#$%&'*+/=?^_`{|}~-]+";
const HOST_LABEL = "[A-Za-z0-9]([A-Za-z0-9-]*[A-Za-z0-9])?";

const HEX = "[0-9A-Fa-f]";
const IN_PATH = `([A-Za-z0-9._~!$&'()*+,;=:@/-]|%${HEX}{2})`;
const IN_QUERY = `(${IN_PATH}|\\?)`;
const IPV6_HOST = `//(${IN_PATH}*@)?\\[[0-9A-Fa-f:.]+\\]`;

export const FORMAT_PATTERNS: Readonly<Record<(typeof FORMATS)[number], string>> = {
  date: `^${DATE}$`,
  "date-time": `^${DATE}${TIME}$`,
  email: `^${EMAIL_WORD}(\\.${EMAIL_WORD})*@(${HOST_LABEL}\\.)+${HOST_LABEL}$`,
  uri: `^[A-Za-z][A-Za-z0-9+.-]*:(${IPV6_HOST}|${IN_PATH})${IN_QUERY}*(#${IN_QUERY}*)?$`,
  uuid: `^([Uu][Rr][Nn]:[Uu][Uu][Ii][Dd]:)?${HEX}{8}-(${HEX}{4}-){3}${HEX}{12}$`,
};

/** Validators differ on `date-time` (a space for the T, leap seconds); this leaves what XML Schema also takes. */
export const TIME_PATTERN = `${TIME}$`;

/** What JSON-LD joins to an `identifier_prefix`. It reads text with a colon as a whole IRI, and drops spaces. */
export const IDENTIFIER_PATTERN = "^[A-Za-z0-9._~!$&'()*+,;=/%-]+$";

export const GEOMETRY_TYPES = [
  "Point",
  "MultiPoint",
  "LineString",
  "MultiLineString",
  "Polygon",
  "MultiPolygon",
  "GeometryCollection",
];

const OWN_PATTERNS = new Set([...Object.values(FORMAT_PATTERNS), TIME_PATTERN, IDENTIFIER_PATTERN]);

/** Whether a pattern is one of those above, which are safe on the faster, backtracking engine. */
export function isOwnPattern(source: string): boolean {
  return OWN_PATTERNS.has(source);
}
