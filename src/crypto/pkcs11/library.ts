/** Loads a module's PKCS#11 library through the optional package `pkcs11js`, and reads its errors. */
import type { PKCS11 } from "pkcs11js";
import { ClaimsmithError, messageOf } from "../../errors.ts";
import { loadUnbundled } from "../../package-files.ts";

/** The package, which also holds the standard's constants. */
export type Cryptoki = typeof import("pkcs11js");

let loadedPackage: Cryptoki | undefined;

export function cryptoki(): Cryptoki {
  try {
    loadedPackage ??= loadUnbundled("pkcs11js") as Cryptoki;
    return loadedPackage;
  } catch (error) {
    if (error instanceof ClaimsmithError) throw error;
    const advice = messageOf(error).startsWith("Cannot find module 'pkcs11js'")
      ? 'which is not installed. Run "npm install pkcs11js" where claimsmith is installed (with --global, if it is global)'
      : 'which is installed but does not load. Compile it with "npm rebuild pkcs11js"';
    throw new ClaimsmithError(
      "missing_package",
      `A key in a hardware module needs the package pkcs11js, ${advice}. That takes a C++ compiler, make and Python.`,
      { cause: error },
    );
  }
}

/** The name of the return value with which a call failed, such as CKR_PIN_INCORRECT. */
export const returnValueOf = (error: unknown): string => /CKR_\w+/.exec(messageOf(error))?.[0] ?? "";

/** Runs calls to the module. `what` completes "The hardware module could not". */
export function inModule<T>(what: string, calls: () => T): T {
  try {
    return calls();
  } catch (error) {
    if (error instanceof ClaimsmithError) throw error;
    const cause = returnValueOf(error) || messageOf(error);
    throw new ClaimsmithError("signer_failed", `The hardware module could not ${what}: ${cause}.`);
  }
}

const libraries = new Map<string, PKCS11>();

/** All threads of a process share a library's state. So it is never finalized, which would break the others. */
export function openLibrary(modulePath: string): PKCS11 {
  const { PKCS11, CKF_OS_LOCKING_OK } = cryptoki();
  const library = libraries.get(modulePath) ?? inModule("be loaded", () => new PKCS11(modulePath));
  libraries.set(modulePath, library);
  inModule("start", () => {
    try {
      library.C_Initialize({ flags: CKF_OS_LOCKING_OK });
    } catch (error) {
      if (returnValueOf(error) !== "CKR_CRYPTOKI_ALREADY_INITIALIZED") throw error;
    }
  });
  return library;
}
