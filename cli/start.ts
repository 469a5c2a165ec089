import process from "node:process";
import { buildProgram, type EntryPoint, main } from "./program.ts";

/** No command for users: the Python package starts its process with this word. */
const PYTHON_SERVER = "--serve-python";

export async function start(self: EntryPoint): Promise<void> {
  // The variable is the worker's own. Asking node:worker_threads would slow down every start.
  if (process.env.QUASILOCAL_WORKER) await (await (await self.commands()).worker()).serveWorker();
  else if (process.argv[2] === PYTHON_SERVER) {
    const { serve } = await (await self.commands()).python();
    await serve({ self, program: () => buildProgram(self, () => {}) });
  } else process.exitCode = await main(process.argv.slice(2), self);
}
