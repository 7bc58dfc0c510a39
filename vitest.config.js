import { defineConfig } from "vitest/config";

// Timeouts only catch hangs: speed is measured in bench/.
const patience = { testTimeout: 120_000, hookTimeout: 120_000 };

export default defineConfig({
  test: {
    projects: [
      {
        test: { name: "unit", include: ["test/**/*.test.ts"], exclude: ["test/conformance/**"], ...patience },
      },
      { test: { name: "conformance", include: ["test/conformance/**/*.test.ts"], ...patience } },
    ],
  },
});
