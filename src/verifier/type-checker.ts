/** All that the model demands of a credential of one type, compiled once. */

import { compileDerivation, type Derivation } from "../engine/derive.ts";
import { dateIn } from "../engine/values/dates.ts";
import type { Problem } from "../errors.ts";
import { type ClaimNode, nodeAt, type ResolvedClaims } from "../formats/claim-tree.ts";
import { isJsonObject, type JsonObject } from "../json.ts";
import { LIMITS } from "../limits.ts";
import { withTablesOf } from "../vocab/codes/own-tables.ts";
import { pointerOf, REGISTERED_NAMES } from "../vocab/layout.ts";
import type { Model } from "../vocab/model.ts";
import { fromSignedSubject } from "../vocab/signed-subject.ts";
import type { Concept, CredentialType } from "../vocab/types.ts";
import { createRecordValidator, type RecordValidator } from "../vocab/validate/record-validator.ts";
import type { ShaclValidator } from "../vocab/validate/shacl-validator.ts";
import { ClaimCodes, type RecodedClaims } from "./claim-codes.ts";
import { checkDisclosurePolicy } from "./disclosure-policy.ts";
import { withStarterAdvice } from "./starter-advice.ts";

/** The subject in canonical codes, which is of use only when there are no `problems`. */
interface CheckedSubject extends RecodedClaims {
  readonly warnings: readonly Problem[];
}

export class TypeChecker {
  readonly #codes: ClaimCodes;
  readonly #model: Model;
  readonly #type: CredentialType;
  readonly #validate: RecordValidator;
  readonly #derivation: Derivation;
  #lastIssue: { readonly time: number; readonly day: string } | undefined;
  #withOwnTables: Concept | undefined;
  #shacl: Promise<ShaclValidator> | undefined;

  constructor(model: Model, type: CredentialType) {
    this.#model = model;
    this.#type = type;
    this.#codes = new ClaimCodes(type);
    this.#validate = createRecordValidator(model, type.presented);
    this.#derivation = compileDerivation(type.presented);
  }

  check({ payload, tree }: ResolvedClaims, system: string | undefined, isSelective: boolean): CheckedSubject {
    const { layout } = this.#type;
    const problems = this.#envelopeProblems(payload, tree);
    const subject = nodeAt(tree, layout.root);
    if (!isJsonObject(subject?.value)) {
      problems.push({ code: "missing_subject", message: `The credential has no "${layout.root}" object.` });
      return { record: {}, mappings: [], problems, warnings: [] };
    }
    const { errors, warnings } = isSelective
      ? checkDisclosurePolicy(layout.members, subject)
      : { errors: [], warnings: [] };
    const named = fromSignedSubject(this.#type, subject.value);
    // A system that this model lacks has no tables in it, and its codes would be taken for standard ones.
    const knownSystem = system !== undefined && this.#model.contents.systems.has(system) ? system : undefined;
    const { record, mappings, problems: codeProblems } = this.#codes.toCanonical(named.record, knownSystem);
    // Each step would only echo the faults of the one before: a code left out reads as a missing claim.
    const unread = [...named.problems, ...codeProblems];
    const found = unread.length > 0 ? unread : this.#checkRecord(record, payload, tree, warnings);
    return {
      record,
      mappings,
      problems: [...problems, ...errors, ...withStarterAdvice(found, this.#type.namespace)],
      warnings,
    };
  }

  /** `own` is the verifier's model. Where it has the system, no issuer's table says what that system's codes are. */
  toSystem(record: JsonObject, system: string, own: Model): RecodedClaims {
    const { presented } = this.#type;
    if (own === this.#model || !own.contents.systems.has(system)) {
      // Throws for a system that only another issuer's model has.
      this.#model.system(system);
      return this.#codes.toSystem(record, system, presented);
    }
    this.#withOwnTables ??= withTablesOf(own, presented);
    return this.#codes.toSystem(record, system, this.#withOwnTables);
  }

  /** `own` is the verifier's model. Any other is an issuer's, whose shapes must not hold up the rest. */
  async checkShapes(record: JsonObject, own: Model): Promise<Problem[]> {
    const maxSteps = own === this.#model ? undefined : LIMITS.issuerShapeSteps;
    this.#shacl ??= import("../vocab/validate/shacl-validator.ts").then(({ createShaclValidator }) =>
      createShaclValidator(this.#model, this.#type.presented, { maxSteps }),
    );
    return (await this.#shacl)(record);
  }

  #envelopeProblems(payload: JsonObject, tree: ClaimNode): Problem[] {
    const {
      root: [subject],
      open,
    } = this.#type.layout;
    // A flat payload's members are its claims, and are checked as such.
    const problems: Problem[] = (open || subject === undefined ? [] : Object.keys(payload))
      .filter((name) => name !== subject && !REGISTERED_NAMES.has(name))
      .map((path) => ({
        code: "unknown_property",
        message: `is not allowed outside "${subject}"`,
        path,
      }));
    if (this.#type.validFor !== undefined && payload.exp === undefined && tree.hasUndisclosed) {
      const message =
        'Credentials of this type expire. This one shows no "exp", and could be withholding it.';
      problems.push({ code: "missing_expiry", message });
    }
    return problems;
  }

  /** The credentials of one run all have the same time, whose day is then worked out once. */
  #dayOf(time: number): string {
    if (this.#lastIssue?.time !== time)
      this.#lastIssue = { time, day: dateIn(new Date(time * 1000), this.#model.contents.meta.timezone) };
    return this.#lastIssue.day;
  }

  /** Formulas are judged as of the day of issue, and only on what is disclosed. */
  #checkRecord(record: JsonObject, { iat }: JsonObject, tree: ClaimNode, warnings: Problem[]): Problem[] {
    const today = typeof iat === "number" ? this.#dayOf(iat) : undefined;
    const isWhole = (path: string): boolean => {
      const node = nodeAt(tree, pointerOf(this.#type, path));
      return node !== undefined && !node.hasUndisclosed;
    };
    const invalid = this.#validate(record, { today, isWhole, warn: (warning) => warnings.push(warning) });
    return invalid.length > 0 ? invalid : this.#derivation.contradictions(record, today, isWhole);
  }
}
