/** Lets one process at a time change a folder's bookkeeping, also across the nodes of a cluster. */
import { mkdirSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { fileError } from "../text.ts";

/** A lock is held for a few writes. One that stays this many milliseconds was left by a killed job. */
const PATIENCE = 15_000;

/** Making a folder is atomic on NFS and Lustre too, where locks on files may be switched off. */
function tryToTake(lock: string): boolean {
  try {
    mkdirSync(lock);
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "EEXIST") return false;
    throw error;
  }
}

async function take(lock: string, patience: number): Promise<void> {
  let holder: number | undefined;
  let since = performance.now();
  while (!tryToTake(lock)) {
    // The wait is timed by our own clock, since the file server's may differ.
    const stamp = statSync(lock, { throwIfNoEntry: false })?.mtimeMs;
    if (stamp !== holder) [holder, since] = [stamp, performance.now()];
    if (performance.now() - since > patience) rmSync(lock, { recursive: true, force: true });
    else await setTimeout(10 + 40 * Math.random());
  }
}

export async function withLock<T>(folder: string, work: () => T, patience = PATIENCE): Promise<T> {
  const lock = join(folder, ".lock");
  try {
    mkdirSync(folder, { recursive: true });
    await take(lock, patience);
  } catch (error) {
    throw fileError("write", folder, error);
  }
  try {
    return work();
  } finally {
    rmSync(lock, { recursive: true, force: true });
  }
}
