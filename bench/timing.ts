/** Times in units of C, the time of one scalar loop, so that they carry between machines. */
import { spawnSync } from "node:child_process";
import { deno, ROOT } from "../tools/shell.ts";

const CALIBRATION =
  "let s=0,t=performance.now();for(let i=1;i<=3e8;i++)s+=1/i;console.log(performance.now()-t,s)";

/** C in milliseconds: the least of three runs of the loop under Node, or under Deno where there is none. */
export function calibrate(): { ms: number; runtime: string } {
  const version = spawnSync("node", ["--version"], { encoding: "utf8" }).stdout?.trim();
  const [command, flag] = version ? ["node", "-e"] : [Deno.execPath(), "eval"];
  const run = (): number =>
    parseFloat(
      spawnSync(command, [flag, CALIBRATION], {
        encoding: "utf8",
        env: { ...Deno.env.toObject(), NO_COLOR: "1" },
      }).stdout,
    );
  return { ms: Math.min(run(), run(), run()), runtime: version ? `Node ${version}` : "Deno" };
}

/** The median time of some runs in milliseconds, after others that warm up the compiler. */
export async function medianTime(
  run: () => unknown,
  { runs = 7, warmups = 3 } = {},
): Promise<number> {
  const times: number[] = [];
  for (let k = 0; k < warmups + runs; k++) {
    const start = performance.now();
    await run();
    if (k >= warmups) times.push(performance.now() - start);
  }
  return times.sort((a, b) => a - b)[runs >> 1];
}

/** Runs the command as a user of a checkout does, and gives what it printed. */
export function quasilocal(...args: string[]): string {
  return deno("task", "-q", "quasilocal", ...args);
}

/** The peak resident memory of one run of the command, in megabytes. */
export function peakMemory(...args: string[]): number {
  const { status, stderr } = spawnSync(Deno.execPath(), [
    "run",
    "-A",
    "--preload=./bench/peak_memory.ts",
    "cli/main.ts",
    ...args,
  ], { cwd: ROOT, encoding: "utf8" });
  if (status !== 0) throw new Error(`quasilocal ${args.join(" ")} failed:\n${stderr}`);
  return Number(stderr.trim().split("\n").at(-1));
}
