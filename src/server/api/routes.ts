import { WORKING_ROLES } from "../../access/roles.ts";
import { takeBrowserAnswer } from "../../openid4vc/presentation/answers.ts";
import { readOutcome } from "../../openid4vc/presentation/requests.ts";
import { type Core, isIssuing, type ServiceCore } from "../core.ts";
import { Api } from "./api.ts";
import { offer } from "./offers.ts";
import { ask, changeRecord, issue, requestNamed, verify } from "./operations.ts";
import { addOversight } from "./oversight.ts";
import * as schemas from "./schemas.ts";
import { addSession } from "./session.ts";

function addIssuing(api: Api, core: Core): void {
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
    (body, { caller }) => issue(core, body, caller),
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
    (body, { caller }) => offer(core, body, caller),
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
    (body, { caller }) => changeRecord(core, body, caller),
  );
}

function addVerifying(api: Api, core: ServiceCore): void {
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
    (body, { caller }) => ask(core, body, caller),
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
    (call) => readOutcome(core, requestNamed(call), call.query.response_code),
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
    ({ data }, call) => takeBrowserAnswer(core, requestNamed(call), data),
  );
}

export function createApi(core: ServiceCore): Api {
  const api = new Api(core.url);
  if (isIssuing(core)) addIssuing(api, core);
  addVerifying(api, core);
  api.post(
    {
      path: "/api/codes",
      operationId: "mapCode",
      roles: WORKING_ROLES,
      summary: "Map a code between systems.",
      body: schemas.codeRequest,
      answer: schemas.codeAnswer,
    },
    (body) => core.model.mapCode(body),
  );
  addOversight(api, core);
  addSession(api, core);
  api.get(
    {
      path: "/api/openapi.json",
      operationId: "describeApi",
      roles: WORKING_ROLES,
      summary: "Read this document.",
      answer: schemas.openApiAnswer,
    },
    () => api.describe(),
  );
  return api;
}
