import fc from "fast-check";
import { expect } from "vitest";
import { inspect } from "../../src/holder/inspect.ts";
import { present } from "../../src/holder/present.ts";
import { partsOf } from "../support/issuing.ts";
import {
  bind,
  CHALLENGE,
  cnf,
  credential,
  digest,
  encode,
  enrolled,
  fakeNetwork,
  holderKey,
  ISSUER,
  issuerKey,
  jwt,
  LIST_URI,
  NOW,
  pinned,
  SECONDS,
  sd,
  statusAt,
  statusList,
  verifierWith,
} from "../support/tokens.ts";
import { fuzz, mutatedJson, mutatedText, unlessRefused } from "./mutator.ts";

const WORDS = ["_sd", "...", "_sd_alg", "alg", "none", "crit", "x5c", "cnf", "nbf", "vct#integrity", "sub"];
const credentialSubject = enrolled(
  { given_name: sd("Amina"), date_of_birth: sd("1988-03-15"), age_over_18: sd(true), gender: sd("female") },
  { program_ref: sd("https://example.gov/programs/cash") },
);
const bearer = await credential({ credentialSubject });
const bound = await credential({ credentialSubject, cnf });
const presentation = await bind(bound);
const signedList = await statusList();
const verifier = await verifierWith({ statusLists: [signedList] });

async function verify(token, options, by = verifier) {
  const result = await by.verify(token, options);
  expect(result.errors.map(({ code }) => code)).not.toContain("internal_error");
  return result;
}

async function readAsHolder(token) {
  await unlessRefused(() => inspect(token));
  await unlessRefused(() => present(token, { disclose: ["given_name"], now: NOW }));
}

/** A holder may withhold a claim, so what is shown is a part of what was signed. */
const signed = (await verifier.verify(bearer)).payload;
async function expectNothingAltered(token) {
  await readAsHolder(token);
  const result = await verify(token);
  if (result.valid) {
    expect(signed).toMatchObject(result.payload);
    // What follows the last `~` is a key binding, which is not asked for and must count for nothing.
    expect(bearer.split("~")).toEqual(expect.arrayContaining(token.trim().split("~").slice(0, -1)));
    expect(result.checks.key_binding).toBe("skipped");
  } else expect(JSON.stringify(result)).not.toContain("Amina");
  return result.valid;
}

/** The token with the JSON of one of its parts changed, and its signatures left as they were. */
function withAlteredPart(token) {
  // Of a JWT's three parts, the last is the signature.
  const parts = token
    .split("~")
    .filter(Boolean)
    .flatMap((piece) => piece.split(".", 2));
  return fc.oneof(
    ...parts.map((part) =>
      mutatedJson([JSON.parse(Buffer.from(part, "base64url"))], WORDS).map((json) =>
        token.replace(part, encode(json)),
      ),
    ),
  );
}

const damaged = (token) => fc.oneof(mutatedText([token], ["~", "."]), withAlteredPart(token));

fuzz(
  "a damaged credential shows no altered claim",
  { inputs: damaged(bearer), good: [bearer] },
  expectNothingAltered,
);

fuzz(
  "a damaged presentation is refused",
  { inputs: damaged(presentation), good: [presentation] },
  async (token) => {
    await readAsHolder(token);
    const { valid } = await verify(token, { keyBinding: CHALLENGE });
    expect(valid).toBe(token.trim() === presentation);
    return valid;
  },
);

// From here on the damage is signed, so that it reaches the checks behind the signature.
const disclosure = ["salt-made-up-for-tests", "given_name", "Amina"];
const { header, payload } = partsOf(
  await credential({
    cnf,
    ...statusAt(0),
    credentialSubject: enrolled({ date_of_birth: "1988-03-15", age_over_18: true }),
  }),
);
const proof = { iat: SECONDS, aud: CHALLENGE.audience, nonce: CHALLENGE.nonce };
const pieces = { header, payload, disclosure, proofHeader: { typ: "kb+jwt" }, proof };

fuzz(
  "signed nonsense gets a verdict",
  { inputs: mutatedJson([pieces], WORDS), good: [pieces] },
  async (given) => {
    const text = encode(given.disclosure ?? []);
    const claims = { ...given.payload };
    claims.credentialSubject = { _sd: [digest(text)], ...claims.credentialSubject };
    const token = `${await jwt(given.header, claims, issuerKey)}~${text}~`;
    await readAsHolder(token);
    const binding = await jwt(given.proofHeader, { sd_hash: digest(token), ...given.proof }, holderKey);
    await verify(token + binding, { keyBinding: CHALLENGE, anyType: true });
    return (await verify(token + binding, { keyBinding: CHALLENGE })).valid;
  },
);

const [listHeader, list] = signedList.split(".", 2).map((part) => JSON.parse(Buffer.from(part, "base64url")));
const vct = `${ISSUER}/types/card`;
const documents = {
  listHeader,
  list,
  keys: { issuer: ISSUER, jwks: { keys: pinned.keys } },
  type: { vct, claims: [{ path: ["credentialSubject", "given_name"], sd: "always" }] },
};

fuzz(
  "damaged keys, status lists and Type Metadata get a verdict, and never clear a revoked credential",
  {
    inputs: mutatedJson([documents], [...WORDS, "jwks_uri", "mandatory", "ttl"]),
    good: [documents],
    share: 0.3,
  },
  async (given) => {
    const type = JSON.stringify(given.type ?? null);
    const { network } = fakeNetwork({
      [`${ISSUER}/.well-known/jwt-vc-issuer`]: given.keys,
      [LIST_URI]: await jwt(given.listHeader, given.list ?? null, issuerKey),
      [vct]: type,
    });
    const fetching = await verifierWith({ network, anyType: true }, { id: ISSUER, resolve: true });
    const claims = {
      vct,
      "vct#integrity": `sha256-${Buffer.from(digest(type), "base64url").toString("base64")}`,
    };
    const verifyEntry = async (index) =>
      verify(await credential({ ...claims, ...statusAt(index) }), {}, fetching);
    expect((await verifyEntry(1)).valid).toBe(false);
    return (await verifyEntry(0)).valid;
  },
);
