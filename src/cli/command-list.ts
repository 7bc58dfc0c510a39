import type { AddCommands } from "./program.ts";

/** In the order that `--help` lists them. */
export const COMMANDS: readonly AddCommands[] = [];
