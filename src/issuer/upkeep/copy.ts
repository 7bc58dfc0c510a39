/** Backing a store up, and moving it to another file or database. */

import { existsSync } from "node:fs";
import { link, mkdtemp, rename, rm } from "node:fs/promises";
import { dirname, join } from "node:path";
import { ClaimsmithError, fileError, messageOf } from "../../errors.ts";
import { sqliteFileOf } from "../../store/address.ts";
import { type AuditEvent, recordAudit } from "../../store/audit.ts";
import { copyTables, makeSelfContained } from "../../store/copy.ts";
import { writeSetting } from "../../store/settings.ts";
import { openStore, type Store } from "../../store/store.ts";
import type { Transaction } from "../../store/tables.ts";
import type { Actor } from "../audit/actor.ts";
import type { StoreLocation } from "../store-admin.ts";
import { isoTime, secondsOf } from "../time.ts";
import { backupTimeOf } from "./backup-mark.ts";

/**
 * A backup or a copy, which has been read back and compared with its original.
 *
 * @example
 * const { credentials }: StoreCopy = await issuer.backup("backups/monday.db");
 */
export interface StoreCopy {
  /** The file, or the database's address with no password. */
  readonly name: string;
  readonly credentials: number;
  /** Of all tables. */
  readonly rows: number;
  /** It is a backup or a copy of one, so it signs nothing until it is recovered. */
  readonly isBackup: boolean;
}

type Finish = (tx: Transaction, name: string) => Promise<void>;

async function fill(from: Store, address: string, finish: Finish, isFile: boolean): Promise<StoreCopy> {
  const to = await openStore(address, { create: true });
  try {
    const counts = await copyTables(from, to, (tx) => finish(tx, to.name));
    const isBackup = (await to.read(backupTimeOf)) !== undefined;
    if (isFile) await to.read(makeSelfContained);
    const rows = Object.values(counts).reduce((sum, count) => sum + count, 0);
    return { name: to.name, credentials: counts.claimsmith_credentials ?? 0, rows, isBackup };
  } finally {
    await to.close();
  }
}

/** A store holds record keys, so it must not land where a web host would serve it. */
function checkNotPublished(file: string): void {
  for (let folder = dirname(file); folder !== dirname(folder); folder = dirname(folder)) {
    if (!["status", ".well-known"].every((name) => existsSync(join(folder, name)))) continue;
    throw new ClaimsmithError(
      "invalid_argument",
      `${file} would be published with the status lists in ${folder}. Choose another folder.`,
    );
  }
}

/** The file gets its name only once it is whole. */
async function copyToFile(from: Store, file: string, finish: Finish): Promise<StoreCopy> {
  checkNotPublished(file);
  // SQLite would apply another store's log to the new file.
  const taken = [file, `${file}-wal`, `${file}-journal`].find((path) => existsSync(path));
  if (taken !== undefined)
    throw new ClaimsmithError(
      "unwritable_file",
      `${taken} is already there. Move it away, or choose another name.`,
    );
  const unwritable = (error: unknown): never => {
    throw fileError("write", file, error);
  };
  const folder = await mkdtemp(`${file}.unfinished-`).catch(unwritable);
  try {
    const draft = join(folder, "store.db");
    const copy = await fill(from, draft, finish, true);
    await placeFile(draft, file).catch(unwritable);
    return { ...copy, name: file };
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

/** A link never replaces a file that has appeared meanwhile. Memory sticks and some shares have no links. */
function placeFile(draft: string, file: string): Promise<void> {
  return link(draft, file).catch((error: NodeJS.ErrnoException) => {
    if (error.code === "EEXIST") throw error;
    return rename(draft, file);
  });
}

/** A copy holds every record key, so both it and its original say who made it. A backup stays as it was made. */
async function recordInOriginal(
  from: Store,
  actor: Actor,
  event: AuditEvent,
  copy: StoreCopy,
): Promise<StoreCopy> {
  if ((await from.read(backupTimeOf)) === undefined)
    await from
      .write((tx) => recordAudit(tx, actor, event))
      .catch((error: unknown) => {
        const message = `${copy.name} is whole, but the audit trail of its original does not have it. ${messageOf(error)}`;
        throw new ClaimsmithError("store_failed", message);
      });
  return copy;
}

export async function copyTo(from: Store, { address, cwd }: StoreLocation, actor: Actor): Promise<StoreCopy> {
  const file = sqliteFileOf(address, cwd);
  const time = secondsOf(new Date());
  const eventFor = (to: string): AuditEvent => ({
    action: "store.copy",
    details: { from: from.name, to },
    time,
  });
  const finish: Finish = (tx, name) => recordAudit(tx, actor, eventFor(file ?? name));
  const copy = await (file === undefined
    ? fill(from, address, finish, false)
    : copyToFile(from, file, finish));
  return recordInOriginal(from, actor, eventFor(copy.name), copy);
}

export async function backUp(
  from: Store,
  { address, cwd }: StoreLocation,
  now: Date,
  actor: Actor,
): Promise<StoreCopy> {
  const file = sqliteFileOf(address, cwd);
  if (file === undefined)
    throw new ClaimsmithError(
      "invalid_argument",
      'A backup is a file. To fill a database, use "store copy".',
    );
  const time = isoTime(secondsOf(now));
  const event = { action: "store.backup", details: { to: file }, time: secondsOf(new Date()) } as const;
  const backup = await copyToFile(from, file, async (tx) => {
    await writeSetting(tx, "backed_up_at", (await backupTimeOf(tx)) ?? time);
    await recordAudit(tx, actor, event);
  });
  return recordInOriginal(from, actor, event, backup);
}
