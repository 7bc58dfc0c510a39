import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";
import { ownHelpers } from "./test/support/own-helpers.js";
import { SUITES } from "./test/support/suites.js";

// Timeouts only catch hangs: speed is measured in bench/.
const project = (name, include, exclude = []) => ({
  test: { name, include: [include].flat(), exclude, testTimeout: 180_000, hookTimeout: 180_000 },
});

/** Loading the source takes longer than most test files do, so the files of these suites share their processes. */
const sharing = (name, env = {}) => ({
  plugins: [ownHelpers],
  test: {
    ...project(name, SUITES[name]).test,
    isolate: false,
    setupFiles: "test/support/between-files.ts",
    env,
  },
});

/** The same tests, with the browser's build of the verifier in place of Node's. */
const inChromium = (...settings) => ({
  // Some send thousands of tokens to the page, one by one.
  test: { ...project(...settings).test, testTimeout: 900_000 },
  resolve: {
    alias: [
      {
        find: /^\..*\/verifier\/verifier\.ts$/,
        replacement: fileURLToPath(new URL("test/support/verifier-in-chromium.ts", import.meta.url)),
      },
    ],
  },
});

export default defineConfig({
  test: {
    // Many tests wait on a child process, so no core is left idle for the runner.
    maxWorkers: "100%",
    projects: [
      // A test that is written for every database runs on SQLite in the first, and on the servers in the second.
      sharing("unit", { CLAIMSMITH_TEST_DATABASES: "sqlite" }),
      sharing("databases", { CLAIMSMITH_TEST_DATABASES: "servers" }),
      sharing("processes"),
      sharing("fuzz"),
      // A module that one of these replaces must not reach another file.
      project("mocks", SUITES.mocks),
      project("conformance", "test/conformance/**/*.test.ts"),
      project("browser", "test/browser/**/*.test.ts"),
      // Those left out test one part, and make no verifier.
      inChromium(
        "web",
        ["test/verifier/*.test.ts", "test/{holder/present,fuzz/tokens,paper/issuing}.test.ts"],
        ["test/verifier/{cache,fetcher,tls,web-build,web-twins}.test.ts"],
      ),
      inChromium("web-conformance", "test/conformance/{presentations,other-issuers}.test.ts"),
      project("package", "test/package/**/*.test.ts"),
      project("hardware", "test/hardware/**/*.test.ts"),
    ],
  },
});
