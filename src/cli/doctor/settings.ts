/** Checks of what the project file and the model say. */

import { publicUrl } from "../../issuer/identity.ts";
import type { Policy } from "../../issuer/project.ts";
import type { Model } from "../../vocab/model.ts";
import { PROJECT_FILE, type Settings } from "../settings.ts";
import type { Findings } from "./finding.ts";
import { kindOf } from "./hosts.ts";

/** `name` is what the message calls it. */
export function checkAddress(found: Findings, name: string, address: string, fix: string): void {
  const kind = kindOf(address);
  const subject = `${name} is ${address}, which`;
  if (kind === "example") found.fail(`${subject} is an example address.`, fix);
  else if (kind === "loopback") found.fail(`${subject} only this machine can reach.`, fix);
  else if (/^http:/i.test(address)) found.fail(`${subject} is not HTTPS.`, fix);
  else if (kind === "private") found.warn(`${subject} only your own network can reach.`, fix);
}

const ownDomainIn = (setting: string, file: string): string =>
  `Set "${setting}" in ${file} to an HTTPS address on a domain that you will keep. Credentials carry it for their whole life.`;

export async function checkIssuerAddresses(
  found: Findings,
  settings: Settings,
  model?: Model,
): Promise<void> {
  const { issuer, url, store } = settings;
  if (issuer === undefined) found.fail("No issuer is set.", ownDomainIn("issuer", PROJECT_FILE));
  else checkAddress(found, "The issuer", issuer, ownDomainIn("issuer", PROJECT_FILE));
  const fix = ownDomainIn("url", PROJECT_FILE);
  const needsUrl = issuer !== undefined && (store ?? url) !== undefined;
  const listsAt = needsUrl ? await found.attempt(() => publicUrl(issuer, url), fix) : undefined;
  if (url !== undefined && listsAt !== undefined) checkAddress(found, "The url", listsAt, fix);
  const baseUri = model?.contents.meta.baseUri ?? "";
  // It is first of all a name, so it need not be HTTPS or answer.
  if (["example", "loopback"].includes(kindOf(baseUri) ?? ""))
    checkAddress(found, "The model's base_uri", baseUri, ownDomainIn("base_uri", "the model's _meta.yaml"));
}

/** A list keeps the address that it began with, whatever the project's url has become since. */
export function checkListAddresses(
  found: Findings,
  { issuer, url }: Settings,
  lists: readonly { readonly id: number; readonly uri: string }[],
): void {
  if (issuer === undefined || lists.length === 0) return;
  const current = `${publicUrl(issuer, url)}/status/`;
  const fix = "If the store holds only trials, start a new one. Otherwise replace those credentials.";
  for (const { id, uri } of lists)
    if (!uri.startsWith(current)) checkAddress(found, `The address of status list ${id}`, uri, fix);
}

export function checkLoginAddresses(found: Findings, { login, staffLogin }: Settings): void {
  for (const [name, setting] of Object.entries({ login, staff_login: staffLogin })) {
    const provider = setting?.get("issuer").text();
    if (provider === undefined) continue;
    const fix = `Set "issuer" under "${name}" in ${PROJECT_FILE} to your OpenID provider's HTTPS address.`;
    checkAddress(found, `The provider of ${name}`, provider, fix);
  }
}

const GUARDS: Readonly<Record<keyof Policy, { readonly risk: string; readonly value: string }>> = {
  stopped_records: { risk: "a record that was revoked by hand can get a new credential", value: "refuse" },
  max_change: { risk: "one bad export can make a sync revoke most credentials", value: "10%" },
  spread_derived: { risk: "the day of a reissue can give away a birthday", value: "P30D" },
};

export function checkPolicy(found: Findings, { project: { policy = {}, name } = {} }: Settings): void {
  for (const [setting, { risk, value }] of Object.entries(GUARDS))
    if (policy[setting as keyof Policy] === undefined)
      found.warn(
        `"${setting}" is not set, so ${risk}.`,
        `Add "${setting}: ${value}" under "policy" in ${PROJECT_FILE}.`,
      );
  if (name === "Example Registry")
    found.warn(`Wallets and cards call you "${name}".`, `Set "name" in ${PROJECT_FILE} to your own.`);
  found.pass("Every guard of the policy is set.");
}
