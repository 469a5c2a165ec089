/**
 * The entry point of `deno task quasilocal`, which starts sooner than `main.ts`: Deno walks every
 * import that it can see before it runs anything, so the commands are hidden from it. That needs
 * `--node-modules-dir=manual`, or Deno would ask the registry about them on each run.
 *
 * The task's first flag for V8 keeps the heap within 30% of what is alive, which nearly halves the
 * memory of a production run. The others halve the optimising compiler's work, which on one core is a
 * quarter of a series.
 */
import process from "node:process";
import { fileURLToPath } from "node:url";
import config from "../deno.json" with { type: "json" };
import { start } from "./start.ts";

const commands = "./commands.ts";

await start({
  commands: async () => (await import(commands)).COMMANDS,
  worker: () => new URL(import.meta.url),
  words: () => [
    process.execPath,
    ...config.tasks.quasilocal.split(" ").slice(1, -1),
    fileURLToPath(import.meta.url),
  ],
});
