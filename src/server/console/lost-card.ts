/** Replacing a lost card from the project's registry. */
import { Packer, type Parcel } from "../../issuer/parcels.ts";
import { replaceCard } from "../../issuer/replace-card.ts";
import type { Core } from "../core.ts";
import { keptSystemOf, projectRegistries } from "./registries.ts";

export async function replaceLostCard(
  core: Core,
  {
    key,
    credential,
    reason,
  }: { readonly key: string; readonly credential: string; readonly reason?: string },
): Promise<{ revoked: number; parcel?: Parcel }> {
  const type = core.model.credential(credential);
  const own = projectRegistries(core).filter((registry) => registry.type === type.key);
  const registry = own.find(({ delivery }) => delivery === "paper") ?? own[0];
  const system = registry && (await keptSystemOf(core, registry));
  const { revoked, ...card } = await replaceCard(
    core.issuer,
    key,
    { type: type.key, reason },
    core.variables,
  );
  const packer = new Packer(core.ledger, { type: type.id, delivery: "paper", time: core.seconds(), system });
  await packer.add([card]);
  return { revoked, parcel: packer.parcel };
}
