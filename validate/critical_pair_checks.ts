/** Brill-Lindquist pairs on both sides of the separation at which their common horizon is born. */
import { analyze } from "../core/analysis/analyze.ts";
import { valueAt } from "../core/analysis/paths.ts";
import { range } from "../core/math/arrays.ts";
import { seededRandom } from "../core/math/random.ts";
import { add, vec3 } from "../core/math/vector.ts";
import { brillLindquist } from "../synthetic/brill_lindquist.ts";
import { onGrid } from "../synthetic/spacetime.ts";
import { HOLE, randomDirection } from "./cases.ts";
import { ALL_HOLD, type Check, hasWarning, relativeError, violations } from "./check.ts";
import { commonArea } from "./shooting.ts";

/** By mass ratio, in units of the larger mass. Shooting confirms each side in every case. */
const CRITICAL: Record<number, number> = { 1: 1.53235, 4: 0.87335, 9: 0.70508 };

/** Twenty relative distances from the critical separation, from 0.1% to 20%. */
const OFFSETS = range(0, 19).map((k) => 1e-3 * 200 ** (k / 19));

/** Whether the search gives the common horizon with its area, or else each hole's own. */
export function isRight(ratio: number, offset: number, hasGrid: boolean): boolean {
  const random = seededRandom(Math.round(1e6 * (ratio + offset)));
  const { mass, center } = HOLE, separation = CRITICAL[ratio] * (1 + offset);
  const position = add(center, randomDirection(random), mass * separation);
  const pair = brillLindquist([{ mass, position: center }, { mass: mass / ratio, position }]);
  // About six points to the radius of the smaller hole.
  const spacing = mass / ratio / 22;
  const slice = hasGrid ? onGrid(pair, spacing, { offset: vec3(random) }) : pair.slice;
  const { horizons, failures } = analyze(slice, { box: pair.box, quick: true });
  const area = commonArea(1 / ratio, separation);
  const isDoubted = horizons.some((horizon) => hasWarning(horizon, "maybe-inner"));
  if (isDoubted || failures.length > 0 || (area === undefined) !== offset > 0) return false;
  if (area !== undefined) {
    return horizons.length === 1 &&
      relativeError(valueAt(horizons[0], "area"), area * mass ** 2) < 2e-5;
  }
  // To first order each has the irreducible mass m (1 + m′/2d).
  const masses = [1, 1 / ratio];
  return horizons.length === 2 && masses.every((m, k) => {
    const dressed = mass * m * (1 + masses[1 - k] / (2 * separation));
    return relativeError(valueAt(horizons[k], "irreducibleMass"), dressed) < 1e-2;
  });
}

export function criticalPairChecks(full: boolean): Check[] {
  const offsets = (full ? OFFSETS : OFFSETS.slice(0, 1)).flatMap((offset) => [-offset, offset]);
  return [1, 4, 9].map((ratio) => ({
    name:
      `finder: mass ratio ${ratio}, at ${offsets.length} separations up to 0.1% from the critical one`,
    ...ALL_HOLD,
    why: "shooting along a meridian tells whether there is a common horizon, and gives its area",
    measure: () =>
      violations(Object.fromEntries(offsets.flatMap((offset) =>
        [false, true].map((hasGrid) => [
          `${offset.toPrecision(2)}${hasGrid ? " on a grid" : ""}`,
          isRight(ratio, offset, hasGrid),
        ])
      ))),
  }));
}
