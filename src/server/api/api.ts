/** Declares a route, its roles and its place in the OpenAPI document in one step, so that they can't differ. */

import { OpenAPIHono, type RouteConfig, z } from "@hono/zod-openapi";
import { type Caller, hasRole, type Role, rolesAmong } from "../../access/roles.ts";
import { ClaimsmithError, messageOf, type Problem } from "../../errors.ts";
import { parseExactJson } from "../../exact-json.ts";
import type { JsonObject } from "../../json.ts";
import { LIMITS } from "../../limits.ts";
import { readVersion } from "../../package-files.ts";
import { readJson } from "../http/body.ts";
import type { AppEnv, Call } from "../http/env.ts";
import { problemAnswer } from "./schemas.ts";

type Method = "get" | "post";

/** Who may call a route besides an admin. */
type Access = readonly Role[] | "public";

interface Operation<Allowed extends Access = readonly Role[]> {
  /** It may hold `{id}`. */
  readonly path: `/api/${string}`;
  readonly operationId: string;
  readonly summary: string;
  readonly roles: Allowed;
  readonly answer: z.ZodType;
  /** Of the answer. Default: JSON. */
  readonly mediaType?: string;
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

const withAdmin = (roles: readonly Role[]): Role[] => rolesAmong([...roles, "admin"]);

function admit(c: Call, roles: readonly Role[]): ApiCall {
  const caller = c.get("caller");
  if (caller !== undefined && hasRole(caller, roles))
    return { caller, id: c.req.param("id") ?? "", query: c.req.query() };
  throw new ClaimsmithError("forbidden", `This needs the role ${withAdmin(roles).join(" or ")}.`);
}

/** OpenAPI 3.1 lets a requirement name roles, and any one requirement in the list is enough. */
function describeAccess(roles: Access): Pick<RouteConfig, "description" | "security"> {
  if (roles === "public") return { description: "Needs no token.", security: [] };
  const allowed = withAdmin(roles);
  return {
    description: `Roles: ${allowed.join(", ")}.`,
    security: allowed.map((role) => ({ apiToken: [role] })),
  };
}

function checkExactJson(text: string): void {
  try {
    parseExactJson(text, "body");
  } catch (error) {
    throw new ClaimsmithError("invalid_body", messageOf(error));
  }
}

export function parseInput<Input>(
  schema: z.ZodType<Input>,
  input: JsonObject,
  part: "body" | "query" = "body",
): Input {
  const parsed = schema.safeParse(input);
  if (parsed.success) return parsed.data;
  const problems: Problem[] = parsed.error.issues.slice(0, 20).map(({ path, message }) => ({
    code: "invalid_value",
    message,
    ...(path.length > 0 && { path: path.join(".") }),
  }));
  const causes = problems.map(({ path, message }) => (path ? `${path}: ${message}` : message));
  throw new ClaimsmithError(
    part === "body" ? "invalid_body" : "invalid_argument",
    `The ${part} is wrong. ${causes.join("; ")}.`,
    { problems },
  );
}

export class Api {
  readonly routes = new OpenAPIHono<AppEnv>();
  /** By route, such as `GET /api/requests/:id`. */
  readonly access = new Map<string, Access>();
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
    this.#add("post", operation, async (c) => {
      const call = admit(c, operation.roles);
      const { body, bytes } = await readJson(c, operation.bodyBytes ?? LIMITS.bodyBytes);
      if (operation.exact) checkExactJson(bytes.toString());
      return c.json(await handle(parseInput(operation.body, body), call));
    });
  }

  get(operation: Operation, handle: (call: ApiCall) => object | Promise<object | string>): void {
    this.#add("get", operation, async (c) => {
      const answer = await handle(admit(c, operation.roles));
      return typeof answer === "string"
        ? c.body(answer, 200, { "content-type": operation.mediaType ?? "text/plain" })
        : c.json(answer);
    });
  }

  /** For a page that may not be signed in. */
  open(method: Method, operation: Operation<"public">, handle: (c: Call) => object | Promise<object>): void {
    this.#add(method, operation, async (c) => c.json(await handle(c)));
  }

  isPublic(path: string): boolean {
    return ["GET", "POST"].some((method) => this.access.get(`${method} ${path}`) === "public");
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

  #add(
    method: Method,
    operation: Operation<Access> & { readonly body?: z.ZodType },
    handle: (c: Call) => Promise<Response>,
  ): void {
    const {
      path,
      operationId,
      summary,
      roles,
      answer,
      query,
      body,
      mediaType = "application/json",
    } = operation;
    const route = path.replace("{id}", ":id");
    this.access.set(`${method.toUpperCase()} ${route}`, roles);
    this.routes.on(method, route, handle);
    this.routes.openAPIRegistry.registerPath({
      method,
      path,
      operationId,
      summary,
      ...describeAccess(roles),
      request: {
        body: body && { required: true, content: { "application/json": { schema: body } } },
        query,
        params: path.includes("{id}") ? z.object({ id: z.string() }) : undefined,
      },
      responses: {
        200: { description: "Done.", content: { [mediaType]: { schema: answer } } },
        default: {
          description: "Refused.",
          content: { "application/problem+json": { schema: problemAnswer } },
        },
      },
    });
  }
}
