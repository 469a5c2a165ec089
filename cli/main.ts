/** The entry point of the command and of its worker threads: in a checkout, the npm package or a binary. */
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { fileURLToPath, pathToFileURL } from "node:url";
import { COMMANDS } from "./commands.ts";
import { lineFor } from "./output_error.ts";
import { start } from "./start.ts";

// A Node executable fills in import.meta only if it is read at the start, and h5wasm reads it later.
const script = new URL(import.meta.url);
const deno = (globalThis as { Deno?: { build: { standalone?: boolean } } }).Deno;
const sea = deno ? undefined : process.getBuiltinModule?.("node:sea");
const isBinary = deno?.build.standalone || sea?.isSea();
let unpacked: URL | undefined;

/** A Node executable has no file for a worker to run, so it unpacks its own copy of this bundle. */
function unpack(source: ArrayBuffer): URL {
  const folder = mkdtempSync(join(tmpdir(), "quasilocal-"));
  const path = join(folder, "worker.mjs");
  process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
  writeFileSync(path, new Uint8Array(source));
  return pathToFileURL(path);
}

// The heap stays within 30% of what is alive. Deno takes this only as a flag; see `task.ts`.
if (!deno) {
  const { setFlagsFromString } = await import("node:v8");
  setFlagsFromString("--heap-growing-percent=30");
  // One slice is done before V8's top compiler pays off. Older Nodes lack the middle one,
  // and the binary, with its own flags and its code cache, gains nothing.
  const isBrief = !isBinary && ["analyze", "info"].includes(process.argv[2]);
  if (isBrief && parseInt(process.versions.node) >= 24) setFlagsFromString("--no-turbofan");
}

// Where Deno throws, Node only emits an event. A reader that has gone, as `head` does, is no fault.
if (!deno) {
  process.stdout.on("error", (error) => {
    const line = lineFor(error);
    if (!line) return;
    console.error(line);
    process.exit(2);
  });
}

await start({
  commands: () => Promise.resolve(COMMANDS),
  worker: () => sea?.isSea() ? unpacked ??= unpack(sea.getAsset("bundle")) : script,
  words: () =>
    isBinary
      ? [process.execPath]
      : [process.execPath, ...deno ? ["run", "-A"] : [], fileURLToPath(script)],
});
