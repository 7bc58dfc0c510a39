import { ROLES } from "../../access/roles.ts";
import { takeBrowserAnswer } from "../../openid4vc/presentation/answers.ts";
import { readOutcome } from "../../openid4vc/presentation/requests.ts";
import { type Core, isIssuing } from "../core.ts";
import { Api } from "./api.ts";
import { offer } from "./offers.ts";
import { ask, changeRecord, issue, verify } from "./operations.ts";
import * as schemas from "./schemas.ts";

export function createApi(core: Core): Api {
  const api = new Api(core.url);
  api.post(
    {
      path: "/api/credentials",
      operationId: "issueCredential",
      roles: ["registrar"],
      summary: "Sign a credential.",
      body: schemas.credentialRequest,
      answer: schemas.credentialAnswer,
      exact: true,
    },
    (body) => issue(core, body),
  );
  api.post(
    {
      path: "/api/offers",
      operationId: "createOffer",
      roles: ["registrar"],
      summary: "Offer a credential to a wallet.",
      body: schemas.offerRequest,
      answer: schemas.offerAnswer,
      exact: true,
    },
    (body) => offer(core, body),
  );
  api.post(
    {
      path: "/api/verify",
      operationId: "verify",
      roles: ["verifier"],
      summary: "Check a credential or a presentation. A refusal is a result, not an error.",
      body: schemas.verifyRequest,
      answer: schemas.verifyAnswer,
    },
    (body) => verify(core, body),
  );
  api.post(
    {
      path: "/api/requests",
      operationId: "createRequest",
      roles: ["verifier"],
      summary: "Ask a wallet for a presentation.",
      body: schemas.presentationRequest,
      answer: schemas.requestAnswer,
    },
    (body) => ask(core, body),
  );
  api.get(
    {
      path: "/api/requests/{id}",
      operationId: "readRequest",
      roles: ["verifier"],
      summary: "Read the state of a request, and its result.",
      query: schemas.outcomeQuery,
      answer: schemas.outcomeAnswer,
    },
    ({ id, query }) => readOutcome(core, id, query.response_code),
  );
  api.post(
    {
      path: "/api/requests/{id}/response",
      operationId: "answerRequest",
      roles: ["verifier"],
      summary: "Hand in what the Digital Credentials API gave a page, and read the result.",
      body: schemas.browserAnswer,
      answer: schemas.outcomeAnswer,
    },
    ({ data }, { id }) => takeBrowserAnswer(core, id, data),
  );
  api.post(
    {
      path: "/api/status",
      operationId: "changeStatus",
      roles: ["registrar"],
      summary: "Revoke, suspend, reinstate or show a record's credentials.",
      body: schemas.statusRequest,
      answer: schemas.statusAnswer,
    },
    (body) => changeRecord(core, body),
  );
  api.post(
    {
      path: "/api/codes",
      operationId: "mapCode",
      roles: ROLES,
      summary: "Map a code between systems.",
      body: schemas.codeRequest,
      answer: schemas.codeAnswer,
    },
    (body) => core.model.mapCode(body),
  );
  api.routes.get("/api/session", (c) =>
    c.json({ caller: c.get("caller") ?? null, verify_only: !isIssuing(core), staff_login: false }),
  );
  api.routes.get("/api/openapi.json", (c) => c.json(api.describe()));
  return api;
}
