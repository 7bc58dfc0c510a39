/** Calls to the service, and the token that they carry. Staff who signed in have a cookie instead. */
import { Refusal, refusalOf } from "./explain.ts";
import { words } from "./language.ts";

// Two services may share an origin, each under its own path.
const TOKEN_ITEM = `claimsmith token ${location.pathname}`;

export const keepToken = (token: string): void => sessionStorage.setItem(TOKEN_ITEM, token);
export const forgetToken = (): void => sessionStorage.removeItem(TOKEN_ITEM);

/** Raised when the service no longer knows the caller. */
export const SESSION_ENDED = "session-ended";

/** A POST if there is a body. */
export async function call<Answer>(
  path: string,
  body?: object,
  token = sessionStorage.getItem(TOKEN_ITEM),
): Promise<Answer> {
  const response = await fetch(`../api/${path}`, {
    method: body === undefined ? "GET" : "POST",
    headers: {
      "content-type": "application/json",
      ...(token !== null && { authorization: `Bearer ${token}` }),
    },
    body: JSON.stringify(body),
  }).catch(() => undefined);
  const answer = await response?.json().catch(() => undefined);
  if (response?.ok && answer !== undefined) return answer;
  if (response?.status === 401) dispatchEvent(new Event(SESSION_ENDED));
  if (typeof answer?.code === "string") throw refusalOf(answer.code, answer.detail);
  throw new Refusal(words.problems.page.noAnswer);
}

/** For a call that signs, and whose result the service keeps even if its answer is lost. */
export function callToSign<Answer>(path: string, body: object): Promise<Answer> {
  return call<Answer>(path, body).catch((error: unknown) => {
    const isLost = error instanceof Refusal && error.code === undefined;
    throw isLost ? new Refusal(words.problems.page.mayBeDone) : error;
  });
}
