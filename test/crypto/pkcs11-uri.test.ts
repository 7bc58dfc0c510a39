import { join } from "node:path";
import { expect, test } from "vitest";
import { describeAddress, readUri } from "../../src/crypto/pkcs11/uri.ts";
import { folderWith } from "../support/files.ts";

const MODULE = "module-path=/usr/lib/hsm.so";
const cwd = folderWith({
  pin: "4711 é\n",
  windows: "\ufeff4711 é\r\n",
  empty: "\n",
  spaced: "4711 \r\n",
  "two-lines": "4711\n4712\n",
  "utf-16": Buffer.from("\ufeff4711", "utf16le"),
});
const read = (uri) => readUri(uri, { cwd, variables: { HSM_PIN: "4711 é", EMPTY: "" } });

test("a URI's text is percent-decoded as UTF-8, and its id as bytes", () => {
  const path = "token=%C3%89tat%3B%20civil;slot-id=007;library-version=2;object=a+b&c;id=%FF%00a";
  const { address } = read(`PKCS11:${path};type=private?module-name=hsm&${MODULE}`);
  expect(address).toEqual({
    modulePath: "/usr/lib/hsm.so",
    token: { token: "État; civil", "slot-id": "7", "library-version": "2.0" },
    name: { label: "a+b&c", id: "ff0061" },
  });
  expect(read(`${describeAddress(address)}?${MODULE}`).address).toEqual(address);
});

test.each([
  "pin-value=4711%20%C3%A9",
  "pin-source=env:HSM_PIN",
  "pin-source=pin",
  "pin-source=file:windows",
  `pin-source=file:${join(cwd, "pin")}`,
  `pin-source=file://${join(cwd, "pin")}`,
])("the PIN is read from %s, and is no part of the address", (attribute) => {
  const { address, pin } = read(`pkcs11:object=a?${MODULE}&${attribute}`);
  expect(pin).toBe("4711 é");
  expect(JSON.stringify(address)).not.toContain("4711");
});

test.each([
  [`pkcs11:objekt=a?${MODULE}`, 'Did you mean "object"'],
  [`pkcs11:object=a;?${MODULE}`, "place 2 before the ?"],
  [`pkcs11:object=a;object=b?${MODULE}`, '"object" twice'],
  [`pkcs11:object=100%?${MODULE}`, 'bare % in "object"'],
  [`pkcs11:object=a;type=public?${MODULE}`, "other than private"],
  ["pkcs11:object=a?module-name=hsm&pin-value=4711", "full path"],
  ["pkcs11:object=a?module-path=hsm.so", "full path"],
  [`pkcs11:object=a;pin-value=4711?${MODULE}`, "unknown attribute"],
  [`pkcs11:object=a&pin-value=4711?${MODULE}`, 'PIN inside "object"'],
  [`pkcs11:object=a?${MODULE};pin-value=4711`, 'PIN inside "module-path"'],
  [`pkcs11:object=a?${MODULE};pin=4711`, 'PIN inside "module-path"'],
  [`pkcs11:object=a?${MODULE}&pin-value=12&4711`, "place 3 after the ?"],
  [`pkcs11:object=a?${MODULE}&pin-value=4711%`, 'bare % in "pin-value"'],
  [`pkcs11:object=a?${MODULE}&pin-value=4711&pin-source=pin`, "Keep one"],
  [`pkcs11:object=a?${MODULE}&pin-value=`, "empty"],
  [`pkcs11:object=a?${MODULE}&pin-source=|/bin/ask`, "names a program"],
  [`pkcs11:object=a?${MODULE}&pin-source=spaced`, "a space"],
  [`pkcs11:object=a?${MODULE}&pin-source=4711`, "no such file"],
  [`pkcs11:object=a?${MODULE}&pin-source=env:4711`, "is not set"],
  [`pkcs11:object=a?${MODULE}&pin-source=env:EMPTY`, "EMPTY"],
  ...["empty", "two-lines", "utf-16"].map((file) => [`pkcs11:?${MODULE}&pin-source=${file}`, "one line"]),
])("%s is refused, and its PIN is not shown", (uri, words) => {
  expect(() => read(uri)).toThrow(words);
  expect(() => read(uri)).not.toThrow("4711");
});
