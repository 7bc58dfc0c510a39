import type { AddCommands } from "../program.ts";

export const addDoctor: AddCommands = () => {};
