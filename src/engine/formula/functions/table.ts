import type { Definition } from "./call.ts";
import { CHOICE_FUNCTIONS } from "./choices.ts";
import { DATE_FUNCTIONS } from "./dates.ts";
import { LIST_FUNCTIONS } from "./lists.ts";
import { NUMBER_FUNCTIONS } from "./numbers.ts";
import { TEXT_FUNCTIONS } from "./text.ts";

export const FUNCTIONS: ReadonlyMap<string, Definition> = new Map(
  [CHOICE_FUNCTIONS, DATE_FUNCTIONS, LIST_FUNCTIONS, NUMBER_FUNCTIONS, TEXT_FUNCTIONS].flatMap((group) =>
    Object.entries(group),
  ),
);
