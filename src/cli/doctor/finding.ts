/** What `doctor` reports. Whatever is not in order comes with the way to mend it. */

import { count } from "../../count.ts";
import { ownError } from "../../errors.ts";
import { DAY_SECONDS, isoTime } from "../../issuer/time.ts";

export type Check =
  | "project"
  | "addresses"
  | "model"
  | "policy"
  | "files"
  | "key"
  | "certificate"
  | "store"
  | "runs"
  | "registries"
  | "published"
  | "trust";

export interface Finding {
  readonly check: Check;
  readonly result: "ok" | "warning" | "failure" | "skipped";
  readonly message: string;
  readonly fix?: string;
}

const RENEWAL_DAYS = 30;

/** Gathers the findings of one check. */
export class Findings {
  readonly #check: Check;
  readonly #all: Finding[];
  #count = 0;

  constructor(check: Check, all: Finding[]) {
    this.#check = check;
    this.#all = all;
  }

  /** Says so only if the check has found nothing else. */
  pass(message: string): void {
    if (this.#count === 0) this.#add("ok", message);
  }

  warn(message: string, fix: string): void {
    this.#add("warning", message, fix);
  }

  fail(message: string, fix: string): void {
    this.#add("failure", message, fix);
  }

  /** For what could not be checked, which must not read as being in order. */
  skip(message: string, fix: string): void {
    this.#add("skipped", message, fix);
  }

  /** What `step` gives. An error of ours becomes a failure, so that the other checks go on. */
  async attempt<T>(step: () => T | Promise<T>, fix: string): Promise<T | undefined> {
    try {
      return await step();
    } catch (error) {
      this.fail(ownError(error).message, fix);
      return undefined;
    }
  }

  /** For a certificate, which takes weeks to replace. Times are in seconds. */
  checkExpiry(subject: string, until: number, now: number, fix: string): void {
    const days = Math.floor((until - now) / DAY_SECONDS);
    if (until < now) this.fail(`${subject} expired at ${isoTime(until)}.`, fix);
    else if (days < RENEWAL_DAYS)
      this.warn(`${subject} expires in ${count(days, "day")}, at ${isoTime(until)}.`, fix);
  }

  #add(result: Finding["result"], message: string, fix?: string): void {
    this.#count += 1;
    this.#all.push({ check: this.#check, result, message, fix });
  }
}
