/** `login:` and `staff_login:` in the project file. A secret is in an environment variable, and a key in a file. */
import { createPrivateKey } from "node:crypto";
import type { ZodType } from "zod";
import { ROLES } from "../../access/roles.ts";
import { type StaffLoginOptions, staffLoginSchema } from "../../access/staff-settings.ts";
import type { Jwk } from "../../crypto/keys.ts";
import { faultsError } from "../../errors.ts";
import { type LoginOptions, loginSchema, type ProviderOptions } from "../../openid4vc/login/settings.ts";
import { readTypedFile } from "../../vocab/yaml/text-file.ts";
import type { YamlValue } from "../../vocab/yaml/value.ts";
import type { Context } from "../context.ts";

function secretIn({ environment: { variables } }: Context, setting: YamlValue): string | undefined {
  if (!setting.isWritten) return undefined;
  const name = /^env:(\w+)$/.exec(setting.text() ?? "")?.[1];
  if (name === undefined)
    return setting.fault('"client_secret" is env:NAME, so that the secret stays out of this file.');
  return variables[name] || setting.fault(`The environment variable ${name} is not set, or is empty.`);
}

async function keyIn(context: Context, setting: YamlValue): Promise<Jwk | undefined> {
  const file = setting.text();
  if (file === undefined) return undefined;
  const text = (await readTypedFile(context.path(file), file)).trim();
  try {
    return text.startsWith("{") ? JSON.parse(text) : createPrivateKey(text).export({ format: "jwk" });
  } catch {
    // The parser's own message could quote the key.
    return setting.fault(`${file} is neither a private JWK nor an unencrypted private key in PEM.`);
  }
}

const textIn = (value: YamlValue, name: string): string => value.get(name).required().text() ?? "";

const listIn = (value: YamlValue, name: string): string[] | undefined =>
  value.get(name).isWritten ? value.get(name).texts() : undefined;

async function readProvider(context: Context, value: YamlValue): Promise<ProviderOptions> {
  return {
    issuer: textIn(value, "issuer"),
    client_id: textIn(value, "client_id"),
    client_secret: secretIn(context, value.get("client_secret")),
    client_key: await keyIn(context, value.get("client_key")),
    scope: value.get("scope").text(),
    acr_values: listIn(value, "acr_values"),
  };
}

/** Reports the schema's faults at their lines in the file. */
function checked<Options>(value: YamlValue, schema: ZodType, options: Options): Options {
  const issues = value.faults.length > 0 ? [] : (schema.safeParse(options).error?.issues ?? []);
  for (const {
    path: [name],
    message,
  } of issues)
    (name === undefined ? value : value.get(String(name))).fault(
      `"${String(name ?? value.name)}": ${message}.`,
    );
  if (value.faults.length > 0) throw faultsError("invalid_configuration", "The project file", value.faults);
  return options;
}

export async function readLogin(context: Context, value: YamlValue): Promise<LoginOptions> {
  value.allowKeys(Object.keys(loginSchema.shape));
  return checked(value, loginSchema, {
    ...(await readProvider(context, value)),
    claim: textIn(value, "claim"),
    redirect_uris: listIn(value, "redirect_uris"),
  });
}

export async function readStaffLogin(context: Context, value: YamlValue): Promise<StaffLoginOptions> {
  value.allowKeys(Object.keys(staffLoginSchema.shape));
  const roles = value.get("roles").required().allowKeys(ROLES);
  return checked(value, staffLoginSchema, {
    ...(await readProvider(context, value)),
    claim: value.get("claim").text(),
    roles_claim: textIn(value, "roles_claim"),
    roles: Object.fromEntries(ROLES.map((role) => [role, listIn(roles, role)])),
    valid_for: value.get("valid_for").text(),
  });
}
