// Builds `claimsmith/verify` and the scripts of the console and the checker. The packages that they need go inside, so an install does not get them.
import { appendFileSync, cpSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { bundleForWeb } from "./web-bundler.js";

// The compiler has checked the web twins, and nothing loads its copies of them.
for (const file of readdirSync("dist", { recursive: true }))
  if (/\.web\.(js|d\.ts)$/.test(file)) rmSync(join("dist", file));

await bundleForWeb({ index: "src/verifier/index.ts" }, { dir: "dist/web/verify" });

await bundleForWeb("assets/console/main.ts", { dir: "dist/web/console" });

const dir = "dist/web/checker";
await bundleForWeb("assets/checker/main.ts", { dir });
// As classic scripts, since not every browser runs a worker as a module.
for (const name of ["scanner-worker", "service-worker"])
  await bundleForWeb(`assets/checker/${name}.ts`, { dir, format: "iife" }, "scanner-licences.txt");
cpSync("assets/checker/static", dir, { recursive: true });
cpSync(
  fileURLToPath(import.meta.resolve("zxing-wasm/reader/zxing_reader.wasm")),
  join(dir, "zxing_reader.wasm"),
);
appendFileSync(
  join(dir, "scanner-licences.txt"),
  "\nzxing_reader.wasm is ZXing-C++, under the Apache License, Version 2.0 (https://www.apache.org/licenses/LICENSE-2.0).\n",
);
