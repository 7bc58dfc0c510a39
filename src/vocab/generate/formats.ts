/**
 * JSON Schema's formats as patterns, because SHACL has no formats. They keep to the syntax that XPath,
 * ECMA-262 and RE2 share.
 */
import type { FORMATS } from "../types.ts";

export type Format = (typeof FORMATS)[number];

const LEAP_YEAR = "([0-9]{2}(0[48]|[2468][048]|[13579][26])|([02468][048]|[13579][26])00)";
const MONTH_AND_DAY = "((0[1-9]|1[0-2])-(0[1-9]|1[0-9]|2[0-8])|(0[13-9]|1[0-2])-(29|30)|(0[13578]|1[02])-31)";
const DATE = `([0-9]{4}-${MONTH_AND_DAY}|${LEAP_YEAR}-02-29)`;
const HOUR_AND_MINUTE = "([01][0-9]|2[0-3]):[0-5][0-9]";
const CLOCK = `${HOUR_AND_MINUTE}:[0-5][0-9](\\.[0-9]+)?(Z|[+-]${HOUR_AND_MINUTE})`;
const TIME = `T${CLOCK}`;

const EMAIL_WORD = "[A-Za-z0-9!#$%&'*+/=?^_`{|}~-]+";
const HOST_LABEL = "[A-Za-z0-9]([A-Za-z0-9-]*[A-Za-z0-9])?";

const HEX = "[0-9A-Fa-f]";
const IN_PATH = `([A-Za-z0-9._~!$&'()*+,;=:@/-]|%${HEX}{2})`;
const IN_QUERY = `(${IN_PATH}|\\?)`;
const IPV6_HOST = `//(${IN_PATH}*@)?\\[[0-9A-Fa-f:.]+\\]`;

const SHORT_LABEL = "[A-Za-z0-9]([A-Za-z0-9-]{0,61}[A-Za-z0-9])?";
const OCTET = "(25[0-5]|2[0-4][0-9]|1[0-9]{2}|[1-9]?[0-9])";
const IPV4 = `(${OCTET}\\.){3}${OCTET}`;
const POINTER = "(/([^~/]|~[01])*)*";
const VARIABLE = `([A-Za-z0-9_]|%${HEX}{2})+(:[1-9][0-9]{0,3}|\\*)?`;
const IN_TEMPLATE = `[!#$&(-;=?-\\[\\]_a-z~\u00a0-\ud7ff]|%${HEX}{2}`;

/** Eight groups, of which `::` stands for one or more. An IPv4 address may stand for the last two. */
function ipv6(): string {
  const group = `${HEX}{1,4}`;
  const shortened = [0, 1, 2, 3, 4, 5, 6, 7].map((before) => {
    const after = [
      ...(before < 7 ? [`(${group}:){0,${6 - before}}${group}`] : []),
      ...(before < 6 ? [`(${group}:){0,${5 - before}}${IPV4}`] : []),
    ];
    return `${before === 0 ? ":" : `(${group}:){${before}}`}:${after.length > 0 ? `(${after.join("|")})?` : ""}`;
  });
  return [`(${group}:){6}(${group}:${group}|${IPV4})`, ...shortened].join("|");
}

/** Those that validators agree on, and that are safe on the faster, backtracking engine. */
export const FORMAT_PATTERNS = {
  date: `^${DATE}$`,
  "date-time": `^${DATE}${TIME}$`,
  email: `^${EMAIL_WORD}(\\.${EMAIL_WORD})*@(${HOST_LABEL}\\.)+${HOST_LABEL}$`,
  uri: `^[A-Za-z][A-Za-z0-9+.-]*:(${IPV6_HOST}|${IN_PATH})${IN_QUERY}*(#${IN_QUERY}*)?$`,
  uuid: `^([Uu][Rr][Nn]:[Uu][Uu][Ii][Dd]:)?${HEX}{8}-(${HEX}{4}-){3}${HEX}{12}$`,
};

/** Validators differ on these, so a schema gives the pattern beside the format. */
export const RARE_FORMATS: Readonly<Partial<Record<Format, string>>> = {
  time: `^${CLOCK}$`,
  hostname: `^${SHORT_LABEL}(\\.${SHORT_LABEL})*\\.?$`,
  ipv4: `^${IPV4}$`,
  ipv6: `^(${ipv6()})$`,
  "uri-reference": `^(([A-Za-z][A-Za-z0-9+.-]*:)?${IPV6_HOST})?${IN_QUERY}*(#${IN_QUERY}*)?$`,
  "uri-template": `^(${IN_TEMPLATE}|\\{[+#./;?&=,!@|]?${VARIABLE}(,${VARIABLE})*\\})*$`,
  "json-pointer": `^${POINTER}$`,
  "relative-json-pointer": `^(0|[1-9][0-9]*)(#|${POINTER})$`,
};

/** No pattern tells whether text is a `regex`, so any text fits that one. */
export function formatPattern(format: Format): string {
  const patterns: Partial<Record<Format, string>> = { ...FORMAT_PATTERNS, ...RARE_FORMATS };
  return patterns[format] ?? "^";
}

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

/** A pattern that matches the text itself. */
export function escapePattern(text: string): string {
  return text.replace(/[\\^$.|?*+()[\]{}]/g, "\\$&");
}

const OWN_PATTERNS = new Set([...Object.values(FORMAT_PATTERNS), TIME_PATTERN, IDENTIFIER_PATTERN]);

/** Whether a pattern is one of those above, which are safe on the faster, backtracking engine. */
export function isOwnPattern(source: string): boolean {
  return OWN_PATTERNS.has(source);
}
