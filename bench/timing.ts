/** How the studies take times and memory. */
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import process from "node:process";
import { median } from "../core/math/arrays.ts";
import config from "../deno.json" with { type: "json" };
import { deno, ROOT } from "../tools/shell.ts";

/** What a study gives: the cells of a table. */
export type Rows = string[][];

/** Whether the benchmark may start processes and write files. */
export const UNRESTRICTED: boolean = (["run", "read", "write", "env"] as const)
  .every((name) => Deno.permissions.querySync({ name }).state === "granted");

const STAT = "/proc/self/stat";
const HAS_STAT = UNRESTRICTED && existsSync(STAT);

export function wallTime(): number {
  return performance.now();
}

/**
 * The milliseconds that this process and its finished children have run, which other jobs disturb
 * far less than the wall clock. Only Linux tells those of the children, in hundredths of a second.
 */
export function processorTime(): number {
  if (!HAS_STAT) return wallTime();
  const children = readFileSync(STAT, "utf8").split(") ")[1].split(" ").slice(13, 15).map(Number);
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000 + 10 * (children[0] + children[1]);
}

export function formatTime(ms: number): string {
  return ms < 1000 ? `${ms.toFixed(ms < 10 ? 2 : 0)} ms` : `${(ms / 1000).toFixed(2)} s`;
}

/** The median time of some runs in milliseconds, after others that warm up the compiler. */
export async function medianTime(
  run: () => unknown,
  { runs = 7, warmups = 3, clock = processorTime } = {},
): Promise<number> {
  const times: number[] = [];
  for (let k = 0; k < warmups + runs; k++) {
    const start = clock();
    await run();
    if (k >= warmups) times.push(clock() - start);
  }
  return median(times);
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
    ...config.tasks.quasilocal.split(" ").slice(3),
    ...args,
  ], { cwd: ROOT, encoding: "utf8" });
  if (status !== 0) throw new Error(`quasilocal ${args.join(" ")} failed:\n${stderr}`);
  return Number(stderr.trim().split("\n").at(-1));
}
