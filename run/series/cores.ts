/** How many threads a series uses where the user has not said. */
import { readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { dirname, join } from "node:path";
import process from "node:process";

/** Each thread holds a slice in memory, and a login node has other users. */
const MOST_THREADS = 4;
/** The milliseconds that a thread spends on loading and compiling the code before it is up to speed. */
const WARM_UP = 1500;

/** Empty where there is no such file, as on any system but Linux. */
function textOf(path: string): string {
  try {
    return readFileSync(path, "utf8");
  } catch {
    return "";
  }
}

/** The cores' worth of time that the control groups of this process, and those above them, allow. */
export function quotaOf(read: (path: string) => string = textOf): number {
  const quotas = read("/proc/self/cgroup").split("\n").flatMap((line) => {
    const [, controllers, group] = /^\d+:([^:]*):(\/.*)$/.exec(line) ?? [];
    if (!group || (controllers && !controllers.split(",").includes("cpu"))) return [];
    const files = controllers ? ["cpu.cfs_quota_us", "cpu.cfs_period_us"] : ["cpu.max"];
    const groups = [group];
    while (groups[0] !== "/") groups.unshift(dirname(groups[0]));
    return groups.map((own) => {
      const words = files.map((file) => read(join("/sys/fs/cgroup", controllers, own, file)));
      const [quota, period] = words.join(" ").trim().split(/\s+/).map(Number);
      return quota / period;
    });
  });
  // No limit is written as "max" or as −1.
  return Math.min(...quotas.filter((quota) => quota > 0));
}

/** By the affinity, the control groups, and a Slurm task's share where no one enforces that. */
export function allowedCores(): number {
  const share = Number(process.env.SLURM_CPUS_PER_TASK) || Infinity;
  return Math.max(1, Math.floor(Math.min(availableParallelism(), quotaOf(), share)));
}

/** Each thread must have more to do than it costs to start. The times are in milliseconds. */
export function threadsFor(
  { left, opening }: { left: number; opening: number },
  cores: number,
): number {
  return Math.max(1, Math.min(cores, MOST_THREADS, Math.floor(left / (WARM_UP + opening))));
}
