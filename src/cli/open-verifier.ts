/** From flags and files to a verifier, for every command that verifies. */
import { dirname, resolve } from "node:path";
import { ClaimsmithError, faultsError, messageOf } from "../errors.ts";
import { isJsonObject, type Json } from "../json.ts";
import { decodeListToken, type OwnStatus } from "../verifier/status.ts";
import type { Trust } from "../verifier/trust/read-trust.ts";
import { createVerifier, type Verifier } from "../verifier/verifier.ts";
import type { Model } from "../vocab/model.ts";
import { readTypedFile } from "../vocab/yaml/text-file.ts";
import { readYamlFile, type YamlValue } from "../vocab/yaml/value.ts";
import type { Context } from "./context.ts";
import type { VerifierFlags } from "./verifier-flags.ts";

/** The trust file's object, not yet checked, and its YAML for placing a fault. */
export async function readTrustFile(
  context: Context,
  file: string,
): Promise<{ trust: Trust; source: YamlValue }> {
  const path = context.path(file);
  const source = await readYamlFile(path, file);
  const trust = await withCertificateTexts(source, dirname(path));
  if (source.faults.length > 0) throw faultsError("invalid_trust", "The trust file", source.faults);
  // The cast promises nothing: createVerifier checks every member.
  return { trust: trust as unknown as Trust, source };
}

export async function openVerifier(
  context: Context,
  model: Model,
  trustFile: string,
  flags: VerifierFlags,
  ownStatus?: OwnStatus,
): Promise<Verifier> {
  const { trust, source } = await readTrustFile(context, trustFile);
  const statusLists = await Promise.all(
    (flags.statusList ?? []).map((file) => readStatusList(context, file)),
  );
  const { system, to, shacl, anyType, status, now } = flags;
  try {
    return await createVerifier({
      model,
      trust,
      statusLists,
      ownStatus,
      system,
      to,
      shacl,
      anyType,
      status,
      now,
    });
  } catch (error) {
    if (!(error instanceof ClaimsmithError) || error.code !== "invalid_trust") throw error;
    for (const { path: at = "", message } of error.problems) valueAt(source, at).fault(message);
    throw faultsError("invalid_trust", "The trust file", source.faults);
  }
}

/** The file names a PEM file beside itself, where the library takes the text. */
async function withCertificateTexts(source: YamlValue, folder: string): Promise<Json> {
  const trust = source.toJson();
  const entries = isJsonObject(trust) && Array.isArray(trust.issuers) ? trust.issuers : [];
  for (const [index, entry] of entries.entries()) {
    if (!isJsonObject(entry) || typeof entry.certificates !== "string") continue;
    const file = entry.certificates;
    if (file.includes("-----BEGIN")) continue;
    try {
      entry.certificates = await readTypedFile(resolve(folder, file), file);
    } catch (error) {
      valueAt(source, `issuers.${index}.certificates`).fault(messageOf(error));
    }
  }
  return trust;
}

function valueAt(source: YamlValue, path: string): YamlValue {
  const stepInto = (value: YamlValue, step: string): YamlValue =>
    value.kind === "list" ? (value.items()[Number(step)] ?? value) : value.get(step);
  return path.split(".").reduce(stepInto, source);
}

async function readStatusList(context: Context, file: string): Promise<string> {
  const text = await readTypedFile(context.path(file), file);
  // Here the message can name the file.
  decodeListToken(text, file);
  return text;
}
