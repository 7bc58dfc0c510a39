/** Why one record's formula has no result. It stays inside the engine, and never holds a value. */
export class Failure {
  /** Reads after the part of the formula at fault: "divides by zero". */
  readonly clause: string;
  /** That part, set by the innermost one that sees the failure pass. */
  place: string | undefined;

  constructor(clause: string) {
    this.clause = clause;
  }

  get message(): string {
    return `${this.place ?? "the result"} ${this.clause}`;
  }
}
