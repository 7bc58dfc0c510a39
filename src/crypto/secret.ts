import {
  createCipheriv,
  createDecipheriv,
  createHmac,
  createSecretKey,
  hkdfSync,
  type KeyObject,
  randomBytes,
} from "node:crypto";
import { ClaimsmithError } from "../errors.ts";
import type { Json } from "../json.ts";
import { canonicalJson } from "./canonical-json.ts";

const NONCE_BYTES = 12;
const TAG_BYTES = 16;
const BLOCK_BYTES = 16;

/** Secret bytes, and what is done with keys derived from them. All of it is part of the store's format. */
export class Secret {
  readonly #digestKey: KeyObject;
  readonly #sealingKey: Buffer;
  readonly #concealingKey: Buffer;

  constructor(material: string) {
    if (material === "") throw new ClaimsmithError("invalid_argument", "A secret must not be empty.");
    const derive = (purpose: string): Buffer =>
      Buffer.from(hkdfSync("sha256", material, "claimsmith", purpose, 32));
    this.#digestKey = createSecretKey(derive("digest"));
    this.#sealingKey = derive("seal");
    this.#concealingKey = derive("conceal");
  }

  /** Keyed, because a plain hash of a name and a birth date could be found by trying them all. */
  digest(value: Json): string {
    return createHmac("sha256", this.#digestKey)
      .update(canonicalJson(value))
      .digest()
      .toString("base64url", 0, 16);
  }

  /** Encrypts text or bytes. It opens only for the same `context`, so it can't be moved to another row. */
  seal(text: string | Uint8Array, context: string): string {
    const nonce = randomBytes(NONCE_BYTES);
    const cipher = createCipheriv("aes-256-gcm", this.#sealingKey, nonce).setAAD(Buffer.from(context));
    return Buffer.concat([nonce, cipher.update(text), cipher.final(), cipher.getAuthTag()]).toString(
      "base64url",
    );
  }

  /**
   * Encrypts many short texts in one pass of AES-CTR, which costs a tenth of sealing each. Every result starts with
   * its own counter block, so it opens alone. Unlike `seal`, it does not show tampering.
   */
  concealAll(texts: readonly string[]): string[] {
    const longest = texts.reduce((most, { length }) => Math.max(most, length), 0);
    const stride = BLOCK_BYTES * Math.ceil((2 * longest) / BLOCK_BYTES);
    const plain = Buffer.from(texts.map((text) => text.padEnd(stride / 2)).join(""), "utf16le");
    const result = Buffer.alloc(BLOCK_BYTES + stride);
    result.set(randomBytes(NONCE_BYTES));
    const stream = createCipheriv("aes-256-ctr", this.#concealingKey, result.subarray(0, BLOCK_BYTES)).update(
      plain,
    );
    return texts.map(({ length }, index) => {
      result.writeUInt32BE((index * stride) / BLOCK_BYTES, NONCE_BYTES);
      for (let offset = 0; offset < stride; offset++)
        result[BLOCK_BYTES + offset] = stream[index * stride + offset] ?? 0;
      return result.toString("base64url", 0, BLOCK_BYTES + 2 * length);
    });
  }

  /** Under another secret it gives noise. */
  reveal(concealed: string): string {
    const bytes = Buffer.from(concealed, "base64url");
    const decipher = createDecipheriv("aes-256-ctr", this.#concealingKey, bytes.subarray(0, BLOCK_BYTES));
    return decipher.update(bytes.subarray(BLOCK_BYTES)).toString("utf16le");
  }

  open(sealed: string, context: string): string {
    return this.openBytes(sealed, context).toString();
  }

  openBytes(sealed: string, context: string): Buffer {
    const bytes = Buffer.from(sealed, "base64url");
    try {
      const decipher = createDecipheriv("aes-256-gcm", this.#sealingKey, bytes.subarray(0, NONCE_BYTES), {
        authTagLength: TAG_BYTES,
      });
      decipher.setAAD(Buffer.from(context)).setAuthTag(bytes.subarray(-TAG_BYTES));
      return Buffer.concat([decipher.update(bytes.subarray(NONCE_BYTES, -TAG_BYTES)), decipher.final()]);
    } catch {
      throw new ClaimsmithError(
        "wrong_secret",
        "What the store holds was encrypted under another key or secret.",
      );
    }
  }
}
