import type { Database } from "./tables.ts";

export async function preparePublishing(_db: Database): Promise<void> {}
