/** Fuzzes each parser at length, in a process of its own with caps on memory and time. */
import { spawn } from "node:child_process";
import { fileURLToPath } from "node:url";
import { range } from "../core/math/arrays.ts";
import { fuzz, TARGETS } from "./fuzz_targets.ts";
import { inScratch } from "./shell.ts";

const HEAP_MEGABYTES = 256;
const SECONDS_PER_CASE = 5;

const [count = "5000", only] = Deno.args;

/** The child prints each seed, so silence is a hang. */
function watch(name: string): Promise<boolean> {
  const flags = ["run", "-A", "--no-check", `--v8-flags=--max-old-space-size=${HEAP_MEGABYTES}`];
  const child = spawn(Deno.execPath(), [...flags, fileURLToPath(import.meta.url), count, name], {
    stdio: ["ignore", "pipe", "inherit"],
  });
  let last = "";
  let timer = setTimeout(() => child.kill("SIGKILL"), 60_000);
  child.stdout.on("data", (chunk) => {
    last = String(chunk).trim().split("\n").at(-1) ?? last;
    clearTimeout(timer);
    timer = setTimeout(() => child.kill("SIGKILL"), 1000 * SECONDS_PER_CASE);
  });
  return new Promise((resolve) =>
    child.on("close", (status) => {
      clearTimeout(timer);
      console.log(status === 0 ? `ok   ${name}: ${last}` : `FAIL ${name}, at seed ${last}`);
      resolve(status === 0);
    })
  );
}

if (only) {
  const refused = await inScratch((folder) =>
    fuzz(only, folder, range(1, Number(count)), console.log)
  );
  console.log(`${refused} of ${count} cases refused, and the rest read`);
} else {
  for (const name of Object.keys(TARGETS)) if (!await watch(name)) Deno.exitCode = 1;
}
