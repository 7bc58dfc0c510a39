/** PKCS#11 URIs (RFC 7512). A URI may hold a PIN, so no message quotes one that is not yet understood. */
import { isAbsolute } from "node:path";
import { fileURLToPath } from "node:url";
import { type ClaimsmithError, invalidArgument } from "../../errors.ts";
import { didYouMean } from "../../suggest.ts";
import { readSecretSource, type Surroundings } from "../secret-source.ts";

export const TOKEN_ATTRIBUTES = [
  "token",
  "serial",
  "manufacturer",
  "model",
  "slot-id",
  "slot-description",
  "slot-manufacturer",
  "library-manufacturer",
  "library-description",
  "library-version",
] as const;
export type TokenAttribute = (typeof TOKEN_ATTRIBUTES)[number];

const PATH_ATTRIBUTES = [...TOKEN_ATTRIBUTES, "object", "id", "type"];
const QUERY_ATTRIBUTES = ["module-path", "module-name", "pin-source", "pin-value"];

/** What tells one key in a token from another. */
export interface KeyName {
  readonly label?: string;
  /** In hexadecimal. */
  readonly id?: string;
}

/** Where a key is. It is plain data and holds no PIN, so it may be shown or passed to a thread. */
export interface KeyAddress {
  readonly modulePath: string;
  readonly token: { readonly [name in TokenAttribute]?: string };
  readonly name: KeyName;
}

/** The scheme of a URI ignores case (RFC 3986, 3.1). */
export const isPkcs11Uri = (text: string): boolean => /^pkcs11:/i.test(text);

const faultyUri = (cause: string): ClaimsmithError => invalidArgument(`The PKCS#11 URI ${cause}`);

/** `id` is bytes and not text, so `decodeURIComponent` would refuse it. */
function percentDecode(value: string, name: string): Buffer {
  if (/%(?![\da-f]{2})/i.test(value)) throw faultyUri(`has a bare % in "${name}". Write it as %25.`);
  const pieces = value.split(/%([\da-f]{2})/i);
  return Buffer.concat(pieces.map((piece, index) => Buffer.from(piece, index % 2 === 0 ? "utf8" : "hex")));
}

/** An attribute that we do not know is refused: to ignore it could select a key that the user did not mean. */
function readAttributes(
  component: string,
  separator: string,
  known: readonly string[],
  place: string,
): Map<string, Buffer> {
  const attributes = new Map<string, Buffer>();
  for (const [index, part] of (component === "" ? [] : component.split(separator)).entries()) {
    const [, written = "", value = ""] = /^([^=]*)=(.*)$/s.exec(part) ?? [];
    const name = written.toLowerCase();
    if (!known.includes(name)) {
      const hint = didYouMean(name, known) || ` It takes: ${known.join(", ")}.`;
      throw faultyUri(`has an unknown attribute in place ${index + 1} ${place}.${hint}`);
    }
    if (attributes.has(name)) throw faultyUri(`has "${name}" twice.`);
    if (name !== "pin-value" && /pin.?(value|source)=|[;?&]pin=/i.test(value))
      throw faultyUri(`has its PIN inside "${name}". The PIN goes after the ?, with & between attributes.`);
    attributes.set(name, percentDecode(value, name));
  }
  return attributes;
}

/** A version of one number means that its minor version is 0. */
function readTokenAttribute(name: TokenAttribute, text: string): string {
  if (name === "slot-id" && /^\d+$/.test(text)) return String(BigInt(text));
  if (name !== "library-version") return text;
  const [major, minor = 0, ...rest] = text.split(".").map(Number);
  return [major, minor, ...rest].join(".");
}

/** `pin-source` is a `file:` URI or a path. `env:NAME` is our own addition. A program to run is never taken. */
function readPinSource(source: string, surroundings: Surroundings): string {
  if (source.startsWith("|")) throw faultyUri('names a program as "pin-source". Give a file or env:NAME.');
  const file = /^file:(?:\/\/(?:localhost)?(?=\/))?(.*)$/is.exec(source)?.[1];
  const isWindowsPath = file !== undefined && /^\/[a-z]:/i.test(file);
  const pin = readSecretSource(
    isWindowsPath ? fileURLToPath(source) : (file ?? source),
    "the PIN",
    surroundings,
  );
  // Windows's `echo` adds a space, which would cost one of the token's few tries.
  if (pin !== pin.trim())
    throw faultyUri('has a "pin-source" with a space before or after the PIN. Remove it.');
  return pin;
}

/** Takes a URI apart, and reads its PIN. */
export function readUri(uri: string, surroundings: Surroundings): { address: KeyAddress; pin?: string } {
  const [, pathText = "", queryText = ""] = /^pkcs11:([^?]*)\??(.*)$/is.exec(uri) ?? [];
  const path = readAttributes(pathText, ";", PATH_ATTRIBUTES, "before the ?");
  const query = readAttributes(queryText, "&", QUERY_ATTRIBUTES, "after the ?");
  const text = (name: string): string | undefined => (path.get(name) ?? query.get(name))?.toString();

  if ((text("type") ?? "private") !== "private") throw faultyUri('has a "type" other than private.');
  const modulePath = text("module-path");
  // A bare name would load whichever library the system finds first, and give it the PIN.
  if (modulePath === undefined || !isAbsolute(modulePath))
    throw faultyUri(
      "needs the full path of the module's library, as in ?module-path=/usr/lib/vendor/lib.so.",
    );
  const [pinValue, pinSource] = [text("pin-value"), text("pin-source")];
  if (pinValue !== undefined && pinSource !== undefined)
    throw faultyUri('has both "pin-value" and "pin-source". Keep one.');
  if (pinValue === "") throw faultyUri('has an empty "pin-value".');

  const token: { [name in TokenAttribute]?: string } = {};
  for (const name of TOKEN_ATTRIBUTES) {
    const value = text(name);
    if (value !== undefined) token[name] = readTokenAttribute(name, value);
  }
  return {
    address: { modulePath, token, name: { label: text("object"), id: path.get("id")?.toString("hex") } },
    pin: pinSource === undefined ? pinValue : readPinSource(pinSource, surroundings),
  };
}

/** The part of the URI before the `?`, for messages. */
export function describeAddress({ token, name: { label, id } }: KeyAddress): string {
  const attributes = Object.entries({ ...token, object: label }).flatMap(([name, value]) =>
    value === undefined ? [] : `${name}=${encodeURIComponent(value)}`,
  );
  if (id !== undefined) attributes.push(`id=${id.replace(/../g, "%$&")}`);
  return `pkcs11:${attributes.join(";")}`;
}
