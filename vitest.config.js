import { defineConfig } from "vitest/config";

// Timeouts only catch hangs: speed is measured in bench/.
const project = (name, include, exclude = []) => ({
  test: { name, include: [include], exclude, testTimeout: 180_000, hookTimeout: 180_000 },
});

export default defineConfig({
  test: {
    // Many tests wait on a child process, so no core is left idle for the runner.
    maxWorkers: "100%",
    projects: [
      project("unit", "test/**/*.test.ts", ["test/{conformance,browser,package,wallet}/**"]),
      project("conformance", "test/conformance/**/*.test.ts"),
      project("browser", "test/browser/**/*.test.ts"),
      project("package", "test/package/**/*.test.ts"),
    ],
  },
});
