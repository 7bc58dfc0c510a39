import { once } from "node:events";
import { join } from "node:path";
import { createAdaptorServer } from "@hono/node-server";
import { afterAll } from "vitest";
import { createKey, loadModel } from "../../src/index.ts";
import { createService } from "../../src/server/index.ts";
import { folderWith } from "./files.ts";
import { ISSUER, NOW } from "./issuing.ts";

export const API_TOKEN = "a-token-made-up-for-tests-alone";

const closers = [];
afterAll(async () => {
  for (const close of closers.reverse()) await close();
});

const starter = await loadModel();

/**
 * A service that is called in this process, with a clock that stands still until `advance` moves it.
 * `options` are those of `createService`.
 */
export async function newService(options = {}) {
  let time = NOW.getTime();
  const logs = [];
  const settings = {
    model: starter,
    ...(!options.verifyOnly && { id: ISSUER, key: await createKey(), store: join(folderWith(), "store.db") }),
    url: ISSUER,
    apiToken: API_TOKEN,
    now: () => new Date(time),
    log: (entry) => logs.push(entry),
    ...options,
  };
  const service = await createService(settings);
  closers.push(service.close);

  /** `address` is whole, or a path from the service's URL. */
  const request = async (address, init, peer = "192.0.2.1") =>
    service.fetch(new Request(address.startsWith("/") ? settings.url + address : address, init), {
      incoming: { socket: { remoteAddress: peer } },
    });
  return {
    ...service,
    settings,
    logs,
    request,
    now: settings.now,
    advance(seconds) {
      time += seconds * 1000;
    },
    /** Calls `/api<path>` with the token: a POST if there is a body. */
    async api(path, body, headers = {}) {
      const response = await request(`/api${path}`, {
        method: body === undefined ? "GET" : "POST",
        headers: { authorization: `Bearer ${API_TOKEN}`, "content-type": "application/json", ...headers },
        body: typeof body === "object" ? JSON.stringify(body) : body,
      });
      return answerOf(response);
    },
  };
}

/** Runs a `tokens` command on a service's store. */
export async function tokensCommand({ settings, now }, ...args) {
  const { cli } = await import("./cli.ts");
  return cli(["tokens", ...args, "--store", settings.store, "--now", now().toISOString()], {
    cwd: folderWith(),
  });
}

/** The header that calls with a new named token. */
export async function newToken(service, name, role, ...flags) {
  const { stdout } = await tokensCommand(service, "create", name, "--role", role, ...flags);
  return { authorization: `Bearer ${stdout.trim()}` };
}

export const answerOf = async (response) => ({
  status: response.status,
  headers: response.headers,
  body: await response.json(),
});

/** The same on a loopback port, which with `path` is its `url`. */
export async function listeningService({ host = "127.0.0.1", path = "", ...options } = {}) {
  const server = createAdaptorServer({ fetch: (request, env) => service.fetch(request, env) });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const url = `http://${host}:${server.address().port}${path}`;
  const service = await newService({ url, ...options });
  closers.push(() => server.close().closeAllConnections());
  return { ...service, url };
}
