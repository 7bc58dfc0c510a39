import type { Database } from "./tables.ts";

export async function createTokenTables(_db: Database): Promise<void> {}
