/** Taking a wallet's answer (OpenID4VP 1.0, 8). The first one settles the request, and may be sent again. */
import { parseJsonBytes } from "../../crypto/encoding.ts";
import { randomText } from "../../crypto/random.ts";
import { ClaimsmithError } from "../../errors.ts";
import { isJsonObject, type Json, type JsonObject } from "../../json.ts";
import type { PresentationContext } from "../context.ts";
import type { Form } from "../form.ts";
import { decryptResponse } from "./encryption.ts";
import { judgeAnswer, rejection } from "./judge.ts";
import {
  type Asked,
  findOwnRequest,
  findRequest,
  notPending,
  type Outcome,
  type RequestName,
  type RequestState,
  readOutcome,
  type Settlement,
  type StoredRequest,
  settle,
} from "./requests.ts";

const WALLET_ERROR = "wallet_error";

/** A post that is no answer to this request leaves it waiting. */
const ignored = (cause: string): ClaimsmithError =>
  new ClaimsmithError("invalid_request", `This is not taken as an answer: ${cause}.`);

/** The answer's parameters, or else why they can't be read. */
async function decrypted({ responseKey }: Asked, posted: JsonObject): Promise<JsonObject | string> {
  const { response, error, vp_token: vpToken } = posted;
  if (response === undefined && error === undefined && vpToken === undefined)
    throw ignored('it has no "vp_token", "response" or "error"');
  // A wallet that can't encrypt may say so in clear.
  if (error !== undefined || responseKey === undefined) return posted;
  if (typeof response !== "string") return "The answer had to be encrypted, and was not.";
  return (
    (await decryptResponse(response, responseKey)) ?? "The answer is not JSON encrypted to the request's key."
  );
}

/** `expectedState` is absent for an answer through a browser, which has no `state`. */
async function outcomeOf(
  context: PresentationContext,
  asked: Asked,
  { error, state, vp_token: vpToken }: JsonObject,
  expectedState: string | undefined,
): Promise<Outcome> {
  const isStateWrong = expectedState !== undefined && state !== expectedState;
  if (error !== undefined) {
    if (isStateWrong && state !== undefined) throw ignored('it has another request\'s "state"');
    // Anyone who saw the link can post here, so no free text of theirs reaches staff.
    const name = typeof error === "string" && /^[a-z_]{1,40}$/.test(error) ? error : "an error";
    return rejection(WALLET_ERROR, `The wallet answered with ${name}.`);
  }
  if (isStateWrong) return rejection("wrong_state", 'The answer does not have the request\'s "state".');
  return judgeAnswer(context, asked, vpToken);
}

/** A wallet that tries again may sign its key bindings anew, so they are left out of the comparison. */
function withoutKeyBindings(vpToken: Json | undefined): Json {
  const tokens = isJsonObject(vpToken) ? Object.values(vpToken).flat() : [];
  return tokens.map((token) => (typeof token === "string" ? token.slice(0, token.lastIndexOf("~")) : null));
}

async function takeAnswer(
  context: PresentationContext,
  request: StoredRequest,
  posted: JsonObject,
  expectedState?: string,
): Promise<Settlement> {
  const { asked } = request;
  if (asked === undefined) throw notPending();
  const parameters = await decrypted(asked, posted);
  const isUnreadable = typeof parameters === "string";
  const outcome = isUnreadable
    ? rejection("invalid_response", parameters)
    : await outcomeOf(context, asked, parameters, expectedState);
  // The verdict is part of it, so a copy of the disclosures with no good key binding is another answer.
  const answerDigest = context.secret.digest([
    outcome.result.errors[0]?.code ?? null,
    isUnreadable ? null : withoutKeyBindings(parameters.vp_token),
  ]);
  const responseCode = asked.redirectUri === undefined ? undefined : randomText(24);
  const { settlement } =
    request.state === "pending"
      ? await settle(context, request, { ...outcome, answerDigest, responseCode })
      : request;
  if (settlement?.answerDigest !== answerDigest) throw notPending();
  if (request.state === "pending") context.countVerdict(settlement.result);
  return settlement;
}

/** The response endpoint (8.2). Gives what the wallet is told. */
export async function takePostedAnswer(
  context: PresentationContext,
  handle: string,
  readForm: () => Promise<Form>,
): Promise<JsonObject> {
  const request = await findRequest(context, "handle", handle);
  const { vp_token: vpToken, ...posted }: JsonObject = Object.fromEntries(await readForm());
  if (typeof vpToken === "string") posted.vp_token = parseJsonBytes(Buffer.from(vpToken)) ?? null;
  const { result, responseCode } = await takeAnswer(context, request, posted, handle);
  if (responseCode !== undefined && request.asked?.redirectUri !== undefined) {
    // After a refusal too, so that the person gets back to the site, which can say what to do next.
    const back = new URL(request.asked.redirectUri);
    back.search += `${back.search && "&"}response_code=${responseCode}`;
    return { redirect_uri: back.href };
  }
  const [problem] = result.errors;
  if (problem === undefined || problem.code === WALLET_ERROR) return {};
  throw new ClaimsmithError("invalid_request", `The presentation was refused (${problem.code}).`);
}

/** `data` is what the Digital Credentials API gave the page (appendix A.4). */
export async function takeBrowserAnswer(
  context: PresentationContext,
  name: RequestName,
  data: JsonObject,
): Promise<RequestState> {
  const request = await findOwnRequest(context, name);
  if (request.asked?.clientId.startsWith("origin:") === false)
    throw ignored("the request was made for a link, and the wallet posts its answer itself");
  await takeAnswer(context, request, data);
  return readOutcome(context, name);
}
