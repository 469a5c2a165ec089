import process from "node:process";
import { type Entry, main } from "./program.ts";

export async function start(self: Entry): Promise<void> {
  // The variable is the worker's own. Asking node:worker_threads would slow down every start.
  if (process.env.QUASILOCAL_WORKER) await (await (await self.commands()).worker()).serveWorker();
  else process.exitCode = await main(process.argv.slice(2), self);
}
