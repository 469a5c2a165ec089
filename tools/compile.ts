/**
 * Builds one binary. By default `deno compile` does it for each system, and downloads a runtime for
 * each. With `--offline` the bundle becomes a Node single executable, from npm packages alone.
 */
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import project from "../deno.json" with { type: "json" };
import { deno, inScratch, ROOT, run } from "./shell.ts";

const TARGETS = [
  "x86_64-unknown-linux-gnu",
  "aarch64-unknown-linux-gnu",
  "x86_64-apple-darwin",
  "aarch64-apple-darwin",
  "x86_64-pc-windows-msvc",
];
const NODE = "node@26.9.0";
/** Those of the task; `cli/task.ts` gives the reasons. */
const V8_FLAGS = project.tasks.quasilocal.split("--v8-flags=")[1].split(" ")[0].split(",");
const dist = join(ROOT, "dist");
const offline = Deno.args.includes("--offline");

mkdirSync(dist, { recursive: true });
await inScratch((folder) => {
  const bundle = join(folder, "quasilocal.mjs");
  // Minified code would need --keep-names, which names each closure anew whenever it is made.
  deno("bundle", `--output=${bundle}`, "cli/main.ts");
  if (!offline) {
    for (const target of Deno.args.length > 0 ? Deno.args : TARGETS) {
      const output = join(dist, `quasilocal-${target}`);
      run([
        Deno.execPath(),
        "compile",
        "-A",
        "--no-check",
        `--v8-flags=${V8_FLAGS}`,
        `--target=${target}`,
        `--output=${output}`,
        bundle,
      ], { cwd: folder });
      console.log(`Wrote ${output}`);
    }
    return;
  }
  const output = join(dist, Deno.build.os === "windows" ? "quasilocal.exe" : "quasilocal");
  const config = join(folder, "sea.json");
  // The second copy, as an asset, is what worker threads run.
  writeFileSync(
    config,
    JSON.stringify({
      main: bundle,
      mainFormat: "module",
      output,
      assets: { bundle },
      execArgv: V8_FLAGS,
      useCodeCache: true,
      disableExperimentalSEAWarning: true,
    }),
  );
  run(["npm", "install", "--no-save", "--no-audit", `--prefix=${folder}`, NODE], { cwd: folder });
  // V8 refuses a code cache that was made under other flags.
  const node = join(folder, "node_modules", "node", "bin", "node");
  run([node, ...V8_FLAGS, "--build-sea", config], { cwd: folder });
  console.log(`Wrote ${output}`);
});
