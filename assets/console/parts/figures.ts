/** Counts and statuses at a glance. */
import type { StatusName } from "../../../src/issuer/status/record-status.ts";
import { numberText, words } from "../language.ts";
import { badge, make } from "./dom.ts";

export const STATUS_TONES = { valid: "good", suspended: "warn", revoked: "bad", expired: "plain" } as const;

export const statusBadge = (status: StatusName): HTMLElement =>
  badge(STATUS_TONES[status], words.statuses[status]);

export type Tally = readonly [label: string, count: number, tone?: string];

/** A count of nothing has no colour. */
export function tallies(all: readonly Tally[]): HTMLElement {
  const tiles = all.map(([label, count, tone = "plain"]) =>
    make(
      "div",
      `tally-${count > 0 ? tone : "plain"}`,
      make("dt", {}, label),
      make("dd", {}, numberText(count)),
    ),
  );
  return make("dl", "tallies", ...tiles);
}
