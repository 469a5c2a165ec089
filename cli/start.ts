import process from "node:process";
import { isMainThread } from "node:worker_threads";
import type { Self } from "./program.ts";

export async function start(self: Self): Promise<void> {
  if (!isMainThread) return await (await import("../run/series_threads.ts")).serveWorker();
  process.exitCode = await (await import("./program.ts")).main(process.argv.slice(2), self);
}
