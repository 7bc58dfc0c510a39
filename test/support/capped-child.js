// The child of capped.ts: runs commands and the library from dist/, and answers with what they said.
import { Readable, Writable } from "node:stream";
import { loadCommands } from "../../dist/cli/command-list.js";
import { runProgram } from "../../dist/cli/program.js";
import { createVerifier } from "../../dist/index.js";
import { createService } from "../../dist/server/index.js";

let service = null;

const JOBS = {
  async command({ args, cwd }) {
    let output = "";
    const sink = new Writable({
      write(chunk, _encoding, done) {
        output += chunk;
        done();
      },
    });
    const environment = { stdin: Readable.from([]), stdout: sink, stderr: sink, cwd, variables: {} };
    return { isRefused: (await runProgram(args, environment, await loadCommands())) !== 0, output };
  },

  /** The network is `routes`, in memory. An address that it lacks never answers. */
  async verify({ token, routes, ...options }) {
    const network = {
      resolve: async () => ["1.2.3.4"],
      async connect({ url }) {
        const { chunk, times = 1, ...response } = await (routes[url.href] ?? new Promise(() => {}));
        return { status: 200, headers: {}, body: Array(times).fill(chunk), ...response };
      },
    };
    const { valid, errors } = await (await createVerifier({ ...options, network })).verify(token);
    return { isRefused: !valid, output: errors.map(({ message }) => message).join("\n") };
  },

  /** `settings` start the service, at the first request. */
  async request({ settings, url, ...init }) {
    service ??= await createService({ ...settings, log: () => {} });
    const response = await service.fetch(new Request(url, init));
    return { status: response.status, text: await response.text() };
  },
};

process.on("message", async ({ job, input }) => process.send(await JOBS[job](input)));
