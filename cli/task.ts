/**
 * The entry point of `deno task quasilocal`, which starts sooner than `main.ts`: Deno walks every
 * import that it can see before it runs anything, so the commands are hidden from it. That needs
 * `--node-modules-dir=manual`, or Deno would ask the registry about them on each run. The task
 * also keeps V8's heap within 30% of what is alive, which nearly halves the memory of a production run.
 */
import process from "node:process";
import { fileURLToPath } from "node:url";
import { start } from "./start.ts";

const commands = "./commands.ts";

await start({
  commands: async () => (await import(commands)).COMMANDS,
  worker: () => new URL(import.meta.url),
  words: () => [
    process.execPath,
    "run",
    "-A",
    "--node-modules-dir=manual",
    "--v8-flags=--heap-growing-percent=30",
    fileURLToPath(import.meta.url),
  ],
});
