// Puts the whole page into `dist/`, and checks its size.

import { cpSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import { gatherExamples } from "./examples.ts";

const MAX_GZIPPED_BYTES = 1_500_000;

rmSync("dist", { recursive: true, force: true });
cpSync("static", "dist", { recursive: true });
cpSync("build/engine_bg.wasm", "dist/engine.wasm");

await build({
  entryPoints: { main: "src/main.ts", worker: "src/worker/main.ts", style: "src/style/style.css" },
  outdir: "dist",
  bundle: true,
  minify: true,
  define: { EXAMPLES: JSON.stringify(gatherExamples()) },
});

const sizes = readdirSync("dist").map((name) => gzipSync(readFileSync(`dist/${name}`)).length);
const total = sizes.reduce((sum, size) => sum + size);
console.log(`playground/dist: ${total.toLocaleString("en")} bytes gzipped`);

if (total > MAX_GZIPPED_BYTES) {
  console.error(`error: the limit is ${MAX_GZIPPED_BYTES.toLocaleString("en")} bytes`);
  process.exitCode = 1;
}
