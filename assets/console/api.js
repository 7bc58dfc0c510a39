// Calls to the service, and the token that they carry.

// Two services may share an origin, each under its own path.
const TOKEN_ITEM = `claimsmith token ${location.pathname}`;

export class Refusal extends Error {
  /** @param {{ code: string, detail: string }} problem */
  constructor({ code, detail }) {
    super(detail);
    this.code = code;
  }
}

/** @type {() => string | null} */
export const keptToken = () => sessionStorage.getItem(TOKEN_ITEM);

/** @type {(token: string) => void} */
export const keepToken = (token) => sessionStorage.setItem(TOKEN_ITEM, token);

/** @type {() => void} */
export const forgetToken = () => sessionStorage.removeItem(TOKEN_ITEM);

/**
 * A POST if there is a body. The caller says what type the answer has.
 * @template Answer
 * @param {string} path
 * @param {object} [body]
 * @param {string | null} token
 * @returns {Promise<Answer>}
 */
export async function call(path, body, token = keptToken()) {
  const response = await fetch(`../api/${path}`, {
    method: body === undefined ? "GET" : "POST",
    headers: { authorization: `Bearer ${token}`, "content-type": "application/json" },
    body: JSON.stringify(body),
  }).catch(() => undefined);
  const answer = await response?.json().catch(() => undefined);
  if (response?.ok && answer !== undefined) return answer;
  if (response?.status === 401)
    throw new Refusal({
      code: "unauthorized",
      detail: "The service does not accept this token. Sign in with its current one.",
    });
  if (typeof answer?.detail === "string") throw new Refusal(answer);
  const cause =
    response === undefined || response.ok ? "Check the connection." : `HTTP status: ${response.status}.`;
  throw new Error(`The service's answer did not arrive. ${cause}`);
}
