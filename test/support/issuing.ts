import { createIssuer, createKey, createVerifier, publicKeyOf } from "../../src/index.ts";

export const ISSUER = "https://registry.example.gov";
export const NOW = new Date("2026-03-01T09:00:00Z");

/** A made-up person, in canonical codes. */
export const amina = (changes = {}) => ({
  given_name: "Amina",
  family_name: "Diallo",
  date_of_birth: "1988-03-15",
  gender: "female",
  enrollment: { enrollment_status: "active", program_ref: "https://example.gov/programs/cash" },
  ...changes,
});

/** An issuer, and a verifier that trusts it. */
export async function issuerAndVerifier({ model, alg, system, now = NOW, ...options } = {}) {
  const key = await createKey(alg);
  const trust = { issuers: [{ id: ISSUER, keys: [publicKeyOf(key)], system }] };
  return {
    key,
    trust,
    issuer: await createIssuer({ model, id: ISSUER, key, now, ...options }),
    verifier: await createVerifier({ model, trust, now }),
  };
}

const decode = (part) => JSON.parse(Buffer.from(part, "base64url").toString());

/** A credential's parts, decoded with no check. */
export function partsOf(credential) {
  const [jwt, ...rest] = credential.split("~");
  const [header, payload] = jwt.split(".", 2).map(decode);
  return { header, payload, disclosures: rest.slice(0, -1).map(decode) };
}
