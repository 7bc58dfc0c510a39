import { randomFillSync } from "node:crypto";

// One call to the generator serves many salts, and no byte is used twice.
const pool = Buffer.allocUnsafeSlow(16 * 1024);
let offset = pool.length;

/** Fresh random bytes, in base64url. */
export function randomText(bytes: number): string {
  if (offset + bytes > pool.length) {
    randomFillSync(pool);
    offset = 0;
  }
  offset += bytes;
  return pool.toString("base64url", offset - bytes, offset);
}

const TEXTS_AT_ONCE = 256;

/** As `randomText`, for a caller that needs very many of one size. They are encoded together, and then cut apart. */
export function randomTextSource(bytes: number): () => string {
  // Base64 writes three bytes as four characters. Zeros after each value make it end as it would alone.
  const groups = Math.ceil(bytes / 3);
  const characters = Math.ceil((bytes * 4) / 3);
  const values = Buffer.allocUnsafeSlow(TEXTS_AT_ONCE * groups * 3);
  let text = "";
  let start = 0;
  return () => {
    start += groups * 4;
    if (start >= text.length) {
      randomFillSync(values);
      for (let value = 0; value < values.length; value += groups * 3)
        for (let spare = bytes; spare < groups * 3; spare++) values[value + spare] = 0;
      text = values.toString("base64url");
      start = 0;
    }
    return text.slice(start, start + characters);
  };
}
