/** The entry point in a checkout, of the command and of its worker threads. */
import process from "node:process";
import { fileURLToPath } from "node:url";
import { start } from "./start.ts";

// Deno walks every import that it can see before it starts, which `--help` need not wait for.
const commands = "./commands.ts";

await start({
  commands: async () => (await import(commands)).COMMANDS,
  worker: () => new URL(import.meta.url),
  words: () => [process.execPath, "run", "-A", fileURLToPath(import.meta.url)],
});
