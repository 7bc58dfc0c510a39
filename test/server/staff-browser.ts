/** A member of staff's browser, which signs in at the mock login. */
import { ROLES } from "../../src/access/roles.ts";
import { answerOf } from "../support/server.ts";

/** Each role is granted by the group of the same name in the plural. */
export const staffLoginAt = ({ settings: { issuer, client_id } }, changes = {}) => ({
  issuer,
  client_id,
  roles_claim: "groups",
  roles: Object.fromEntries(ROLES.map((role) => [role, [`${role}s`]])),
  ...changes,
});

export function staffBrowser(login) {
  const jar = new Map();
  const cookie = () => [...jar].map((pair) => pair.join("=")).join("; ");
  async function visit(service, address, { headers, ...init } = {}) {
    const response = await service.request(address, { ...init, headers: { cookie: cookie(), ...headers } });
    for (const line of response.headers.getSetCookie()) {
      const [name, value] = line.split(";")[0].split("=");
      if (value === "") jar.delete(name);
      else jar.set(name, value);
    }
    return response;
  }
  /** Gives the address that the login sends the browser back to. */
  async function atLogin(service, idToken, { userinfo, ...more } = {}) {
    const begun = await visit(service, "/staff/sign-in");
    return login.signIn(begun.headers.get("location"), "", {
      idToken,
      userinfo: { sub: idToken.sub ?? "pairwise", ...userinfo },
      ...more,
    });
  }
  const api = async (service, path, body, headers) =>
    answerOf(
      await visit(service, `/api${path}`, {
        method: body === undefined ? "GET" : "POST",
        headers: { "content-type": "application/json", ...headers },
        body: JSON.stringify(body),
      }),
    );
  return {
    jar,
    cookie,
    visit,
    atLogin,
    api,
    signIn: async (service, idToken, more) => visit(service, await atLogin(service, idToken, more)),
    caller: async (service) => (await api(service, "/session")).body.caller,
  };
}
