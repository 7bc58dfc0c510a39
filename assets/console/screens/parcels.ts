/** All that waits to be handed out. */
import type { Desk, Screen } from "../desk.ts";
import { words } from "../language.ts";
import { make } from "../parts/dom.ts";
import { listParcels, parcelCard } from "../parts/parcel.ts";
import { load } from "../parts/work.ts";

export function parcelsScreen(desk: Desk): Screen {
  const list = make("div", "stack");
  const show = (): void =>
    void load(list, async () => {
      const parcels = await listParcels();
      if (parcels.length === 0) return [make("p", "placeholder", words.parcels.none)];
      return parcels.map((parcel) => parcelCard(desk, parcel, show));
    });
  return { lead: words.parcels.lead, content: [list], onShow: show };
}
