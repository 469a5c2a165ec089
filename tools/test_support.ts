/** What the tests share: numerical assertions, the command line, and small simulations on disk. */
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import type { HorizonResult } from "../core/analysis/result.ts";
import { InputError } from "../core/errors.ts";
import { computedPatch, type Patch } from "../core/grid/patch.ts";
import { kerr } from "../synthetic/kerr.ts";
import { latticeAround, type Spacetime } from "../synthetic/spacetime.ts";
import { type Check, describeBound, runCheck } from "../validate/check.ts";
import { ROOT } from "./shell.ts";

export { inScratch, ROOT, SAMPLE } from "./shell.ts";

/** The tolerance is absolute, and always given. */
export function assertClose(
  found: number | null | undefined,
  expected: number,
  tolerance: number,
  what = "the value",
): void {
  assert.ok(
    Math.abs((found ?? NaN) - expected) <= tolerance,
    `${what} is ${found}, expected ${expected} ± ${tolerance}`,
  );
}

export function assertAllClose(
  found: ArrayLike<number>,
  expected: ArrayLike<number>,
  tolerance: number,
): void {
  assert.equal(found.length, expected.length);
  for (let i = 0; i < found.length; i++) {
    assertClose(found[i], expected[i], tolerance, `entry ${i}`);
  }
}

/** The action must fail as a user's mistake, with this message. */
export async function assertRefused(action: () => unknown, message: RegExp): Promise<void> {
  await assert.rejects(async () => await action(), (error) => {
    assert.ok(error instanceof InputError, String((error as Error).stack));
    assert.match(error.message, message);
    return true;
  });
}

/** The test run has installed the packages, so Deno need not look for them again. */
export const COMMAND: string[] = [
  "run",
  "-A",
  "--quiet",
  "--node-modules-dir=manual",
  join(ROOT, "cli", "main.ts"),
];

export function quasilocal(
  ...args: string[]
): { status: number | null; stdout: string; stderr: string } {
  return spawnSync(Deno.execPath(), [...COMMAND, ...args], { encoding: "utf8" });
}

export const HOLE: Spacetime = kerr({
  mass: 0.8,
  spin: 0.6,
  axis: [0.3, -0.5, 0.8],
  center: [0.137, -0.213, 0.071],
});

export function patchOf(spacetime: Spacetime, spacing = 0.2): Patch {
  return computedPatch(spacetime.slice.values, latticeAround(spacetime, spacing));
}

/** The patch with each stored value changed. */
export function altered(patch: Patch, change: (values: Float64Array) => Float64Array): Patch {
  return { ...patch, read: (box, step) => change(patch.read(box, step)) };
}

/** A test that states, as the checks of `validate` do, what it measures and why its bound holds. */
export function testCheck(check: Check): void {
  Deno.test(check.name, async () => {
    const { passed, measured, detail = "" } = await runCheck(check);
    assert.ok(passed, `${check.what} is ${measured}, not ${describeBound(check.bound)} ${detail}`);
  });
}

/** The record of a slice, with nothing but these horizons. */
export function recordOf(iteration: number, horizons: HorizonResult[]): object {
  const settings = { order: 4, symmetry: [], variables: "adm" };
  return { format: 1, iteration, time: iteration, settings, horizons, failures: [], warnings: [] };
}
