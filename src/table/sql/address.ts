import { resolve } from "node:path";
import { unescape as percentDecode } from "node:querystring";
import { isPostgresAddress, type PostgresAddress, readPostgresAddress } from "../../postgres-address.ts";
import { invalidSource } from "../refusals.ts";

export type Dialect = "postgres" | "mysql" | "sqlite";

export interface Address {
  readonly dialect: Dialect;
  /** For the driver: a URL, or the path of a SQLite file. */
  readonly location: string;
  /** For messages: no user, password or parameters. */
  readonly name: string;
  /** What must be struck out of a driver's messages. */
  readonly secrets: readonly string[];
}

/** A password with one of `/?#` in it ends the host early, and would be printed as part of the address. */
const MISPLACED_PASSWORD = /^[^/]*\/\/[^/?#]*[/?#].*@|#/s;

const DATABASE_URL = /^(?:(?:postgres|postgresql|mysql|mariadb):\/\/|sqlite:)/i;

export function isDatabaseUrl(source: string): boolean {
  return DATABASE_URL.test(source);
}

function sqliteAddress(source: string, cwd: string): Address {
  const [path = ""] = source.replace(/^sqlite:(?:\/\/)?/i, "").split("?");
  if (path === "") throw invalidSource("sqlite:", "the path of the database file is missing");
  return { dialect: "sqlite", location: resolve(cwd, path), name: `sqlite:${path}`, secrets: [] };
}

export function postgresSource(url: string): PostgresAddress {
  return readPostgresAddress(url, (cause) => invalidSource("postgres://…", cause));
}

export function tableName({ name }: Address, { table }: { readonly table?: string }): string {
  return table === undefined ? name : `${name}, table "${table}"`;
}

export function parseAddress(source: string, cwd: string): Address {
  if (/^sqlite:/i.test(source)) return sqliteAddress(source, cwd);
  if (isPostgresAddress(source)) {
    const { name, secrets } = postgresSource(source);
    return { dialect: "postgres", location: source, name, secrets };
  }
  if (!URL.canParse(source) || MISPLACED_PASSWORD.test(source)) {
    throw invalidSource(
      "mysql://…",
      "the URL is not valid; percent-encode any / ? # or @ in a name or password",
    );
  }
  const url = new URL(source);
  const parameters = [...url.searchParams].filter(([key]) => /pass|pwd/i.test(key)).map(([, value]) => value);
  const secrets = [url.password, percentDecode(url.password), ...parameters].filter(
    (secret) => secret !== "",
  );
  const [database] = url.pathname.split(/[;&]/);
  return { dialect: "mysql", location: url.href, name: `mysql://${url.host}${database}`, secrets };
}
