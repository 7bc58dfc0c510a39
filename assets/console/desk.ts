/** What every screen is given, and what it gives back. */
import type { Role } from "../../src/access/roles.ts";
import type { ModelSummary } from "../../src/server/console/schemas/model.ts";
import type { Words } from "./words/english.ts";

export type ScreenName = keyof Words["screens"];

export interface Desk {
  readonly model: ModelSummary;
  may(role: Role): boolean;
  /** The label of a credential type, by its id or key. */
  typeLabel(name: string): string;
  /** Shows a screen, about one record if a key is given. The key stays out of the address, and so of the history. */
  show(screen: ScreenName, key?: string): void;
}

export interface Screen {
  /** Default: its name in the menu. */
  readonly title?: string;
  readonly lead: string;
  readonly content: readonly HTMLElement[];
  /** Called each time that it comes into view. */
  onShow?(key?: string): void;
}
