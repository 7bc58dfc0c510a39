/** What a page needs to know before it shows anything, and signing out. */
import { z } from "@hono/zod-openapi";
import { ROLES } from "../../access/roles.ts";
import { isIssuing, type ServiceCore } from "../core.ts";
import { sessionCookie } from "../http/cookies.ts";
import type { Api } from "./api.ts";

const sessionAnswer = z.object({
  caller: z.object({ actor: z.string(), roles: z.array(z.enum(ROLES)) }).nullable(),
  name: z
    .union([z.string(), z.record(z.string(), z.string())])
    .optional()
    .describe("Of whoever runs the service: text, or text by language."),
  verify_only: z.boolean(),
  staff_login: z.boolean().describe("Whether staff can sign in at `/staff/sign-in`."),
});

export function addSession(api: Api, core: ServiceCore): void {
  const { name, staff } = core;
  const cookie = sessionCookie(core);
  api.open(
    "get",
    {
      path: "/api/session",
      operationId: "readSession",
      roles: "public",
      summary: "Say who is calling, with which roles, and what kind of service this is.",
      answer: sessionAnswer,
    },
    (c) => ({
      caller: c.get("caller") ?? null,
      name,
      verify_only: !isIssuing(core),
      staff_login: staff !== undefined,
    }),
  );
  api.open(
    "post",
    {
      path: "/api/session/end",
      operationId: "signOut",
      roles: "public",
      summary: "End the staff session of this browser, if it has one.",
      answer: z.object({}),
    },
    async (c) => {
      const session = cookie.read(c);
      if (session !== undefined) await staff?.signOut(session);
      cookie.remove(c);
      return {};
    },
  );
}
