import type { AddCommands } from "../program.ts";

export const addTokens: AddCommands = () => {};
