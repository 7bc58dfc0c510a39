/** Finds the one token that an address names, and logs in to it. */
import { endianness } from "node:os";
import type { Handle, PKCS11, TokenInfo } from "pkcs11js";
import { ClaimsmithError } from "../../errors.ts";
import { cryptoki, inModule, openLibrary, returnValueOf } from "./library.ts";
import { describeAddress, type KeyAddress, TOKEN_ATTRIBUTES, type TokenAttribute } from "./uri.ts";

/** A session that is logged in. Every call on it is synchronous, so the keys of one thread can share it. */
export interface Session {
  readonly library: PKCS11;
  readonly handle: Handle;
}

interface Token {
  readonly slot: Handle;
  readonly info: TokenInfo;
  readonly attributes: Readonly<Record<TokenAttribute, string>>;
}

const unpadded = (text: string): string => text.replace(/[ \0]+$/, "");

function slotNumber(slot: Handle): bigint {
  const bytes = endianness() === "LE" ? Buffer.from(slot).reverse() : slot;
  return BigInt(`0x${bytes.toString("hex")}`);
}

function tokensOf(library: PKCS11): Token[] {
  const { manufacturerID, libraryDescription, libraryVersion } = library.C_GetInfo();
  const tokens = library.C_GetSlotList(true).map((slot) => {
    const [info, slotInfo] = [library.C_GetTokenInfo(slot), library.C_GetSlotInfo(slot)];
    const attributes = {
      token: unpadded(info.label),
      serial: unpadded(info.serialNumber),
      manufacturer: unpadded(info.manufacturerID),
      model: unpadded(info.model),
      "slot-id": String(slotNumber(slot)),
      "slot-description": unpadded(slotInfo.slotDescription),
      "slot-manufacturer": unpadded(slotInfo.manufacturerID),
      "library-manufacturer": unpadded(manufacturerID),
      "library-description": unpadded(libraryDescription),
      "library-version": `${libraryVersion.major}.${libraryVersion.minor}`,
    };
    return { slot, info, attributes };
  });
  return tokens.filter(({ info }) => info.flags & cryptoki().CKF_TOKEN_INITIALIZED);
}

/** Several that match are refused before any PIN is tried, since it would be the wrong PIN for some. */
function findToken(library: PKCS11, address: KeyAddress): Token {
  const tokens = tokensOf(library);
  const matches = tokens.filter(({ attributes }) =>
    TOKEN_ATTRIBUTES.every((name) => (address.token[name] ?? attributes[name]) === attributes[name]),
  );
  const [match] = matches;
  if (match !== undefined && matches.length === 1) return match;
  const list = (some: readonly Token[]): string =>
    some.map(({ attributes: { token, serial } }) => `"${token}" (serial ${serial})`).join(", ") || "none";
  const shown = describeAddress(address);
  throw match === undefined
    ? new ClaimsmithError("signer_failed", `No token matches ${shown}. The module has: ${list(tokens)}.`)
    : new ClaimsmithError(
        "invalid_key",
        `Several tokens match ${shown}: ${list(matches)}. Add "token" or "serial" to the URI.`,
      );
}

/** CKS_RO_USER_FUNCTIONS and CKS_RW_USER_FUNCTIONS, which `pkcs11js` does not declare. */
const LOGGED_IN_STATES = [1, 3];

/** A token locks after a few wrong PINs, so one that it has refused is never sent to it again. */
const refusedPins = new Map<string, string>();

function logIn({ library, handle }: Session, { info, attributes }: Token, pin: string | undefined): void {
  const ck = cryptoki();
  // A login holds for the whole process, which is why a thread needs no PIN.
  if (LOGGED_IN_STATES.includes(library.C_GetSessionInfo(handle).state)) return;
  const refusal = (cause: string): ClaimsmithError =>
    new ClaimsmithError("signer_failed", `The token "${attributes.token}" ${cause}.`);
  if (pin === undefined) {
    if ((info.flags & ck.CKF_LOGIN_REQUIRED) === 0) return;
    throw refusal("is not logged in. If the URI has no PIN, add pin-source=env:NAME or pin-source=file:PATH");
  }
  if (info.flags & ck.CKF_USER_PIN_LOCKED) throw refusal("is locked. Its security officer must unlock it");
  if (info.flags & ck.CKF_USER_PIN_FINAL_TRY)
    throw refusal("will lock after one more wrong PIN, so none was tried. Log in once with its maker's tool");
  const attempt = JSON.stringify([attributes.token, attributes.serial, pin]);
  if (!refusedPins.has(attempt)) {
    try {
      library.C_Login(handle, ck.CKU_USER, pin);
      return;
    } catch (error) {
      const cause = returnValueOf(error);
      if (cause === "CKR_USER_ALREADY_LOGGED_IN") return;
      if (!cause.startsWith("CKR_PIN_")) throw error;
      refusedPins.set(attempt, cause);
    }
  }
  throw refusal(
    `refused the PIN (${refusedPins.get(attempt)}). Correct it before you start again: a few wrong tries lock a token`,
  );
}

const sessions = new Map<string, Session>();

/** After the module restarts, an old handle may stand for a session of another token or kind. */
function isOpenOn(slot: Handle, flags: number, { library, handle }: Session): boolean {
  const { CKF_SERIAL_SESSION, CKF_RW_SESSION } = cryptoki();
  try {
    const info = library.C_GetSessionInfo(handle);
    return info.slotID.equals(slot) && (info.flags & (CKF_SERIAL_SESSION | CKF_RW_SESSION)) === flags;
  } catch {
    return false;
  }
}

/** This thread's session with the token. It is kept for reuse, and replaced once the module has dropped it. */
export function openSession(address: KeyAddress, pin: string | undefined, { toWrite = false } = {}): Session {
  const library = openLibrary(address.modulePath);
  const { CKF_SERIAL_SESSION, CKF_RW_SESSION } = cryptoki();
  return inModule("open a session", () => {
    const token = findToken(library, address);
    const flags = CKF_SERIAL_SESSION | (toWrite ? CKF_RW_SESSION : 0);
    const name = JSON.stringify([address.modulePath, token.attributes["slot-id"], flags]);
    const kept = sessions.get(name);
    const session =
      kept && isOpenOn(token.slot, flags, kept)
        ? kept
        : { library, handle: library.C_OpenSession(token.slot, flags) };
    sessions.set(name, session);
    logIn(session, token, pin);
    return session;
  });
}

function close({ library, handle }: Session): void {
  try {
    library.C_CloseSession(handle);
  } catch {
    // The module has closed it already.
  }
}

/** Gives up a session in which a call failed, since it may be stuck in that call's operation. */
export function discardSession(session: Session): void {
  for (const [name, kept] of sessions) {
    if (kept !== session) continue;
    sessions.delete(name);
    close(session);
  }
}

/** For a thread that is ended without notice: a session that it kept would stay open, and a module has only so many. */
export function inBriefSession<T>(address: KeyAddress, work: (session: Session) => T): T {
  const library = openLibrary(address.modulePath);
  return inModule("open a session", () => {
    const token = findToken(library, address);
    const session = { library, handle: library.C_OpenSession(token.slot, cryptoki().CKF_SERIAL_SESSION) };
    try {
      logIn(session, token, undefined);
      return work(session);
    } finally {
      close(session);
    }
  });
}
