/** Tells from its text alone whether the public can reach an address. It looks up no name. */

import ipaddr from "ipaddr.js";

export type HostKind = "example" | "loopback" | "private" | "public";

/** RFC 2606 and RFC 6761 reserve these, and `example` under any country or sector is a placeholder too. */
const EXAMPLE_NAME = /(?:^|\.)example(?:\.|$)|(?:^|\.)(?:test|invalid)$/;
const LOOPBACK_NAME = /(?:^|\.)localhost$/;
const PRIVATE_NAME = /^[^.]*$|\.(?:local|internal|lan|home\.arpa)$/;
/** For documentation (RFC 5737, RFC 3849). */
const EXAMPLE_RANGES = ["192.0.2.0/24", "198.51.100.0/24", "203.0.113.0/24", "2001:db8::/32"].map((range) =>
  ipaddr.parseCIDR(range),
);

function kindOfHost(written: string): HostKind {
  const host = written.toLowerCase().replace(/^\[|\]$|\.$/g, "");
  if (ipaddr.isValid(host)) {
    const address = ipaddr.process(host);
    if (EXAMPLE_RANGES.some((range) => range[0].kind() === address.kind() && address.match(range)))
      return "example";
    if (["loopback", "unspecified"].includes(address.range())) return "loopback";
    return address.range() === "unicast" ? "public" : "private";
  }
  if (EXAMPLE_NAME.test(host)) return "example";
  if (LOOPBACK_NAME.test(host)) return "loopback";
  return PRIVATE_NAME.test(host) ? "private" : "public";
}

/** Nothing for an id that names no host, such as a did:key. */
export function kindOf(address: string): HostKind | undefined {
  if (/^(?:did|urn):example:/i.test(address)) return "example";
  const url = address.replace(/^did:web:([^:%]+).*/, "https://$1");
  const host = URL.canParse(url) ? new URL(url).hostname : "";
  return host === "" ? undefined : kindOfHost(host);
}

/** For a store or a source, which may be a file. A database's URL can also name its host in a parameter. */
export function isExampleDatabase(address: string): boolean {
  const [, host, query = ""] =
    /^\s*[\w+]+:\/\/(?:[^/?#]*@)?(\[[^\]]*\]|[^:/?#]*)[^?]*(\?.*)?/.exec(address) ?? [];
  if (host === undefined) return false;
  return [host, ...new URLSearchParams(query).getAll("host")].some((name) => kindOfHost(name) === "example");
}
