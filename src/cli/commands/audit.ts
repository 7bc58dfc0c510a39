import type { AddCommands } from "../program.ts";

export const addAudit: AddCommands = () => {};
