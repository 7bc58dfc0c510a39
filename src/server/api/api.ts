/** Declares a route and its place in the OpenAPI document in one step, so that the two can't differ. */

import { OpenAPIHono, type RouteConfig, z } from "@hono/zod-openapi";
import { type Caller, hasRole, type Role } from "../../access/roles.ts";
import { ClaimsmithError, messageOf, type Problem } from "../../errors.ts";
import { parseExactJson } from "../../exact-json.ts";
import type { JsonObject } from "../../json.ts";
import { LIMITS } from "../../limits.ts";
import { readVersion } from "../../package-files.ts";
import { readJson } from "../http/body.ts";
import type { AppEnv, Call } from "../http/env.ts";
import { problemAnswer } from "./schemas.ts";

interface Operation {
  /** It may hold `{id}`. */
  readonly path: `/api/${string}`;
  readonly operationId: string;
  readonly summary: string;
  /** Who may call it besides an admin. */
  readonly roles?: readonly Role[];
  readonly answer: z.ZodType;
  readonly query?: z.ZodObject;
}

interface PostOperation<Body> extends Operation {
  readonly body: z.ZodType<Body>;
  /** Set where the body is signed: it refuses what JSON.parse would change in silence. */
  readonly exact?: boolean;
  readonly bodyBytes?: number;
}

export interface ApiCall {
  readonly caller: Caller;
  /** What stands for `{id}` in the path. */
  readonly id: string;
  readonly query: Readonly<Record<string, string>>;
}

function admit(c: Call, { roles = [] }: Operation): ApiCall {
  const caller = c.get("caller");
  if (caller !== undefined && hasRole(caller, roles))
    return { caller, id: c.req.param("id") ?? "", query: c.req.query() };
  throw new ClaimsmithError("forbidden", `This needs the role ${[...roles, "admin"].join(" or ")}.`);
}

function checkExactJson(text: string): void {
  try {
    parseExactJson(text, "body");
  } catch (error) {
    throw new ClaimsmithError("invalid_body", messageOf(error));
  }
}

function parseBody<Body>(schema: z.ZodType<Body>, body: JsonObject): Body {
  const parsed = schema.safeParse(body);
  if (parsed.success) return parsed.data;
  const problems: Problem[] = parsed.error.issues.slice(0, 20).map(({ path, message }) => ({
    code: "invalid_value",
    message,
    ...(path.length > 0 && { path: path.join(".") }),
  }));
  const causes = problems.map(({ path, message }) => (path ? `${path}: ${message}` : message));
  throw new ClaimsmithError("invalid_body", `The body is wrong. ${causes.join("; ")}.`, { problems });
}

export class Api {
  readonly routes = new OpenAPIHono<AppEnv>();
  readonly #url: string;
  #document: object | undefined;

  constructor(url: string) {
    this.#url = url;
    this.routes.openAPIRegistry.registerComponent("securitySchemes", "apiToken", {
      type: "http",
      scheme: "bearer",
    });
  }

  post<Body>(
    operation: PostOperation<Body>,
    handle: (body: Body, call: ApiCall) => object | Promise<object>,
  ): void {
    const content = { "application/json": { schema: operation.body } };
    this.#register("post", operation, { body: { required: true, content } });
    this.routes.post(operation.path.replace("{id}", ":id"), async (c) => {
      const call = admit(c, operation);
      const { body, bytes } = await readJson(c, operation.bodyBytes ?? LIMITS.bodyBytes);
      if (operation.exact) checkExactJson(bytes.toString());
      return c.json(await handle(parseBody(operation.body, body), call));
    });
  }

  get(operation: Operation, handle: (call: ApiCall) => object | Promise<object>): void {
    this.#register("get", operation, {});
    this.routes.get(operation.path.replace("{id}", ":id"), async (c) =>
      c.json(await handle(admit(c, operation))),
    );
  }

  describe(): object {
    this.#document ??= this.routes.getOpenAPI31Document({
      openapi: "3.1.0",
      info: { title: "claimsmith", version: readVersion() },
      servers: [{ url: this.#url }],
      security: [{ apiToken: [] }],
    });
    return this.#document;
  }

  #register(
    method: "get" | "post",
    { path, operationId, summary, answer, query }: Operation,
    request: RouteConfig["request"],
  ): void {
    this.routes.openAPIRegistry.registerPath({
      method,
      path,
      operationId,
      summary,
      request: {
        ...request,
        query,
        params: path.includes("{id}") ? z.object({ id: z.string() }) : undefined,
      },
      responses: {
        200: { description: "Done.", content: { "application/json": { schema: answer } } },
        default: {
          description: "Refused.",
          content: { "application/problem+json": { schema: problemAnswer } },
        },
      },
    });
  }
}
