import type { Issued } from "../../issuer/bulk/issue-registry.ts";
import { jsonText } from "../../json.ts";

/** With no key, only the row tells whose credential it is. A token needs no escaping. */
export function credentialLine({ key, row, credential }: Issued): string {
  const owner = key === undefined ? `null,"row":${row}` : jsonText(key);
  return `{"key":${owner},"credential":"${credential}"}`;
}
