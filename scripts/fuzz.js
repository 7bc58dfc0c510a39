// Runs the seeded tests for longer than `npm run test:fuzz` does, on a fresh seed. Arguments go to vitest.
import { spawnSync } from "node:child_process";
import { randomInt } from "node:crypto";
import { fileURLToPath } from "node:url";

const { CLAIMSMITH_FUZZ_RUNS = "10000", CLAIMSMITH_FUZZ_SEED = String(randomInt(2 ** 31)) } = process.env;
console.error(
  `To repeat this run: CLAIMSMITH_FUZZ_SEED=${CLAIMSMITH_FUZZ_SEED} CLAIMSMITH_FUZZ_RUNS=${CLAIMSMITH_FUZZ_RUNS} npm run fuzz`,
);

const { status } = spawnSync(
  process.execPath,
  ["node_modules/vitest/vitest.mjs", "run", "--project=fuzz", ...process.argv.slice(2)],
  {
    cwd: fileURLToPath(new URL("..", import.meta.url)),
    env: { ...process.env, CLAIMSMITH_FUZZ_RUNS, CLAIMSMITH_FUZZ_SEED },
    stdio: "inherit",
  },
);
process.exit(status ?? 1);
