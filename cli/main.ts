/** The entry point, of the command and of its worker threads. */
import process from "node:process";
import { fileURLToPath } from "node:url";
import { start } from "./start.ts";

const script = new URL(import.meta.url);
const deno = (globalThis as { Deno?: { build: { standalone?: boolean } } }).Deno;

await start({
  worker: () => script,
  command: () =>
    deno?.build.standalone
      ? [process.execPath]
      : [process.execPath, ...deno ? ["run", "-A"] : [], fileURLToPath(script)],
});
