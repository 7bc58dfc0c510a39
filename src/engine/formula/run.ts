/** The state of computing one record: the only things that a formula can reach. */
import { getOwn, type Json, type JsonObject } from "../../json.ts";
import { LIMITS } from "../../limits.ts";
import type { RecordShape } from "../shape.ts";
import { Failure } from "../values/failure.ts";
import type { Value } from "../values/value.ts";

/** A record, or an item that a list function is looking at, with what encloses it. */
export interface Frame {
  readonly value: Value;
  /** Set for records, not for items. */
  readonly shape?: RecordShape;
  readonly parent?: Frame;
}

/** Thrown on reading what may exist but is not known: a withheld claim, or a formula that failed. */
export const UNKNOWN = Symbol("unknown");

/** A supplied value that was taken out of its record, and is checked only if a formula reads it. */
class Kept {
  readonly value: Json | undefined;

  constructor(value: Json | undefined) {
    this.value = value;
  }
}

/** Reading a remembered failure, or `UNKNOWN`, throws it. */
type Remembered = Value | Kept | Failure | typeof UNKNOWN;

const CHARACTERS_A_STEP = 64;

export class Run {
  /** Set for a partly disclosed record, in which an absent value is unknown rather than missing. */
  isWholeList: ((list: readonly Json[]) => boolean) | undefined;
  trace: ((text: string) => void) | undefined;
  readonly #today: string | undefined;
  #computed: Map<JsonObject, Map<string, Remembered>> | undefined;
  #steps = 0;

  constructor(today: string | undefined) {
    this.#today = today;
  }

  get today(): string {
    if (this.#today === undefined) throw UNKNOWN;
    return this.#today;
  }

  get exhausted(): boolean {
    return this.#steps > LIMITS.formulaSteps;
  }

  spend(steps: number): void {
    this.#steps += steps;
    if (this.exhausted) throw new Failure(`takes the record over the limit of ${LIMITS.formulaSteps} steps`);
  }

  /** Called before text of this length is built. */
  spendText(length: number): void {
    if (length > LIMITS.formulaTextLength) {
      throw new Failure(`is over the limit of ${LIMITS.formulaTextLength} characters`);
    }
    this.spend(length / CHARACTERS_A_STEP);
  }

  /** Makes a result readable by later formulas, in place of what the record holds. */
  remember(record: JsonObject, name: string, value: Remembered): void {
    this.#computed ??= new Map();
    const fields = this.#computed.get(record) ?? new Map();
    this.#computed.set(record, fields.set(name, value));
  }

  /** Keeps a member readable after it is taken out of the record. */
  keep(record: JsonObject, name: string): void {
    this.remember(record, name, new Kept(getOwn(record, name)));
  }

  /** An own member of a record, never an inherited one. */
  read(record: JsonObject, name: string): Value {
    const computed = this.#computed?.get(record);
    if (!computed?.has(name)) return this.#admit(getOwn(record, name), 0);
    const value = computed.get(name);
    if (value === UNKNOWN || value instanceof Failure) throw value;
    if (value instanceof Kept) return this.#admit(value.value, 0);
    if (typeof value === "string") this.spendText(value.length);
    if (Array.isArray(value)) this.spend(value.length);
    return value;
  }

  /** What reading a value that is not there gives. */
  absent(): undefined {
    if (this.isWholeList !== undefined) throw UNKNOWN;
    return undefined;
  }

  #admit(value: Json | undefined, depth: number): Value {
    if (value === undefined || value === null) return this.absent();
    if (typeof value === "string") this.spendText(value.length);
    // A larger number may have lost digits before it got here.
    if (typeof value === "number" && !(Math.abs(value) <= Number.MAX_SAFE_INTEGER)) {
      throw new Failure("is too large to be exact");
    }
    if (!Array.isArray(value)) return value;
    if (this.isWholeList?.(value) === false) throw UNKNOWN;
    if (depth >= LIMITS.recordDepth) throw new Failure(`is nested over ${LIMITS.recordDepth} levels deep`);
    this.spend(value.length);
    return value.map((item) => this.#admit(item, depth + 1));
  }
}
