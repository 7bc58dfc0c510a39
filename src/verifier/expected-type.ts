/** The `type` option: a valid result then has the claims that the verifier's own model gives that type. */
import { ClaimsmithError, invalidArgument, type Problem } from "../errors.ts";
import type { Model } from "../vocab/model.ts";
import type { CredentialType } from "../vocab/types.ts";
import type { RecordValidator } from "../vocab/validate/record-validator.ts";
import type { Policy } from "./options.ts";
import type { Accepted, Progress } from "./result.ts";

/** By the name that the caller gave. */
type Expected = ReadonlyMap<string, CredentialType>;

export class TypeExpectations {
  readonly #model: Model;
  /** Unless some issuer has a model of its own, every credential has been checked by `#model` already. */
  readonly #hasOtherModels: boolean;
  readonly #validators = new Map<CredentialType, RecordValidator>();

  constructor(model: Model, allModels: readonly Model[]) {
    this.#model = model;
    this.#hasOtherModels = allModels.some((other) => other !== model);
  }

  read(option: unknown, { anyType, to }: Policy): Expected {
    const names: unknown[] = Array.isArray(option) ? option : [option];
    if (names.length === 0 || !names.every((name) => typeof name === "string"))
      throw invalidArgument('"type" must be the name of a credential type, or a list of them.');
    if (anyType || to !== undefined) {
      throw invalidArgument(
        '"type" promises claims in the canonical codes of the model, so it cannot go with "anyType" or "to".',
      );
    }
    return new Map(names.map((name) => [name, this.#model.credential(name)]));
  }

  /** Types are told apart by `vct`, since another issuer's model may give the same name to something else. */
  async check(result: Accepted, expected: Expected, progress: Progress): Promise<Accepted> {
    const [name, type] = [...expected].find(([, { vct }]) => vct === result.payload.vct) ?? [];
    if (name === undefined || type === undefined) {
      const wanted = [...expected].map(([each, { vct }]) => `${each} (${vct})`).join(" or ");
      throw new ClaimsmithError("type_not_allowed", `The credential is of another type than ${wanted}.`);
    }
    const problems = this.#hasOtherModels ? await this.#misfits(type, result) : [];
    if (problems[0] === undefined) return { ...result, type: name };
    progress.checks.schema = "failed";
    throw new ClaimsmithError(problems[0].code, "The credential is refused.", { problems });
  }

  /** An issuer's model may have further codes, or demand less. Further claims do no harm. */
  async #misfits(type: CredentialType, { claims = {} }: Accepted): Promise<Problem[]> {
    const { createRecordValidator } = await import("../vocab/validate/record-validator.ts");
    const validate = this.#validators.get(type) ?? createRecordValidator(this.#model, type.presented);
    this.#validators.set(type, validate);
    return validate(claims)
      .filter(({ code }) => code !== "unknown_property")
      .map((problem) => ({ ...problem, message: `${problem.message}, by the verifier's own model` }));
  }
}
