import { SqliteIntrospector } from "kysely";
import type { Database } from "./tables.ts";

export const isSqlite = (db: Database): boolean => db.introspection instanceof SqliteIntrospector;
