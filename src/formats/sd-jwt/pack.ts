/** Writes claims as JSON text, with digests in place of the selective ones (RFC 9901, 4.2). */

import { hash } from "node:crypto";
import { encodeText } from "../../crypto/encoding.ts";
import { randomTextSource } from "../../crypto/random.ts";
import { getOwn, isJsonObject, type Json, type JsonObject, jsonText } from "../../json.ts";
import type { ClaimLayout } from "../writer.ts";
import { insertInOrder } from "./insert-in-order.ts";

const SALT_BYTES = 16;
const DIGEST_BYTES = 32;
/** A selective list is padded with decoys to a multiple of this, so its length tells little. */
const LIST_BLOCK = 4;

const newSalt = randomTextSource(SALT_BYTES);
/** Random bytes can't be told from the digest of a salted disclosure. */
const newDecoy = randomTextSource(DIGEST_BYTES);

/** The end of an SD-JWT: a tilde, and each disclosure so far with a tilde after it. */
export interface Disclosures {
  text: string;
}

/** Adds the disclosures that it makes to `disclosures`. */
type Pack<T> = (value: T, disclosures: Disclosures) => string;

/** `afterSalt` is the JSON between the salt's last character and the value. Returns the digest. */
function disclose(afterSalt: string, value: string, disclosures: Disclosures): string {
  const disclosure = encodeText(`["${newSalt()}${afterSalt}${value}]`);
  disclosures.text += `${disclosure}~`;
  return hash("sha256", disclosure, "base64url");
}

/** Digests are sorted, so that their order does not tell which claim each stands for (RFC 9901, 4.2.4.1). */
const isBefore = (a: string, b: string): boolean => a < b;

/** The packer gives an object's members, without the braces around them. */
export function compilePacker(claims: readonly ClaimLayout[]): Pack<JsonObject> {
  const steps = claims.map((claim) => ({
    name: claim.name,
    asFirstMember: `${JSON.stringify(claim.name)}:`,
    asLaterMember: `,${JSON.stringify(claim.name)}:`,
    afterSalt: `",${JSON.stringify(claim.name)},`,
    isVisible: claim.isVisible,
    pack: compileValue(claim),
  }));
  return (record, disclosures) => {
    let text = "";
    const digests: string[] = [];
    for (const { name, asFirstMember, asLaterMember, afterSalt, isVisible, pack } of steps) {
      const value = getOwn(record, name);
      if (isVisible) {
        if (value !== undefined)
          text += (text === "" ? asFirstMember : asLaterMember) + pack(value, disclosures);
      } else {
        // One digest for each selective claim of the type, whether or not this person has it.
        const digest =
          value === undefined ? newDecoy() : disclose(afterSalt, pack(value, disclosures), disclosures);
        insertInOrder(digests, digest, isBefore);
      }
    }
    if (digests.length === 0) return text;
    let separator = text === "" ? '"_sd":["' : ',"_sd":["';
    for (const digest of digests) {
      text += separator + digest;
      separator = '","';
    }
    return `${text}"]`;
  };
}

function compileValue({ hasSelectiveItems, members }: ClaimLayout): Pack<Json> {
  const packRecord = members && compilePacker(members);
  const packOne: Pack<Json> = (value, disclosures) =>
    packRecord !== undefined && isJsonObject(value) ? `{${packRecord(value, disclosures)}}` : jsonText(value);
  if (!hasSelectiveItems && packRecord === undefined) return jsonText;
  return (value, disclosures) => {
    if (!Array.isArray(value)) return packOne(value, disclosures);
    const items = value.map((item) => packOne(item, disclosures));
    if (!hasSelectiveItems) return `[${items.join(",")}]`;
    const digests = items.map((item) => disclose('",', item, disclosures));
    while (digests.length % LIST_BLOCK !== 0) digests.push(newDecoy());
    return `[${digests.map((digest) => `{"...":"${digest}"}`).join(",")}]`;
  };
}
