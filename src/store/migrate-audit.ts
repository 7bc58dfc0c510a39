import type { Database } from "./tables.ts";

export async function createAuditTables(_db: Database): Promise<void> {}
