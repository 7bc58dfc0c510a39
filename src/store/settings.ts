import type { Database, Transaction } from "./tables.ts";

type SettingName = "version" | "issuer" | "first_forms" | "backed_up_at" | "published_at" | "salt";

export async function readSetting(db: Database, name: SettingName): Promise<string | undefined> {
  const row = await db
    .selectFrom("claimsmith_settings")
    .select("value")
    .where("name", "=", name)
    .executeTakeFirst();
  return row?.value;
}

export async function writeSetting(tx: Transaction, name: SettingName, value: string): Promise<void> {
  await tx
    .insertInto("claimsmith_settings")
    .values({ name, value })
    .onConflict((conflict) => conflict.column("name").doUpdateSet({ value }))
    .execute();
}

export async function deleteSetting(tx: Transaction, name: SettingName): Promise<void> {
  await tx.deleteFrom("claimsmith_settings").where("name", "=", name).execute();
}
