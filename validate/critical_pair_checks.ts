/** Brill-Lindquist pairs on both sides of the separation at which their common horizon is born. */
import { resolvedHorizon } from "../core/analysis/resolution.ts";
import { findHorizons } from "../core/finder/all_horizons.ts";
import { range } from "../core/math/arrays.ts";
import { seededRandom } from "../core/math/random.ts";
import { add, vec3 } from "../core/math/vector.ts";
import { irreducibleMass } from "../core/measures/area.ts";
import { asData } from "../core/plain/plain_slice.ts";
import { brillLindquist } from "../synthetic/brill_lindquist.ts";
import { onGrid } from "../synthetic/spacetime.ts";
import { HOLE, randomDirection } from "./cases.ts";
import { ALL_HOLD, type Check, relativeError, violations } from "./check.ts";
import { commonArea } from "./shooting.ts";

/** By mass ratio, in units of the larger mass. Shooting confirms each side in every case. */
const CRITICAL: Record<number, number> = {
  1: 1.53235,
  4: 0.87335,
  9: 0.70508,
  30: 0.58218,
  100: 0.53174,
};

/** Cells of a grid to the smaller mass: about six to its radius, or two. */
const FINE = 22;
const COARSE = 8;

/** Relative distances from the critical separation, up to 20%. */
function offsetsFrom(nearest: number, count: number): number[] {
  return range(0, count - 1).map((k) => nearest * (0.2 / nearest) ** (k / (count - 1)));
}

/** Whether the search gives the common horizon with its area, or else each hole's own. */
export function outcomeOf(
  ratio: number,
  offset: number,
  cells?: number,
): "right" | "doubted" | "wrong" {
  const random = seededRandom(Math.round(1e6 * (ratio + offset)));
  const { mass, center } = HOLE;
  const separation = CRITICAL[ratio] * (1 + offset);
  const position = add(center, randomDirection(random), mass * separation);
  const pair = brillLindquist([{ mass, position: center }, { mass: mass / ratio, position }]);
  const slice = cells ? onGrid(pair, mass / ratio / cells, { offset: vec3(random) }) : pair.slice;
  const { horizons, failures } = findHorizons(slice, { box: pair.box });
  const areas = horizons.map(({ slice: view, shape }) =>
    resolvedHorizon(view ?? asData(slice), shape).area
  )
    .sort((a, b) => b - a);
  const area = commonArea(1 / ratio, separation);
  if ((area === undefined) !== offset > 0) return "wrong";
  if (horizons.some(({ undecided }) => undecided)) return "doubted";
  const slack = cells === COARSE ? 10 : 1;
  // To first order each has the irreducible mass m (1 + m′/2d).
  const masses = [1, 1 / ratio];
  const isOwn = (m: number, k: number): boolean => {
    const dressed = mass * m * (1 + masses[1 - k] / (2 * separation));
    return relativeError(irreducibleMass(areas[k]), dressed) < slack * 1e-2;
  };
  const isRight = area === undefined ? horizons.length === 2 && masses.every(isOwn) : (
    horizons.length === 1 &&
    relativeError(areas[0], area * mass ** 2) < slack * 2e-5
  );
  return isRight && failures.length === 0 ? "right" : "wrong";
}

function checkOf(ratio: number, nearest: number, count: number, full: boolean): Check {
  const offsets = (full ? offsetsFrom(nearest, count) : [nearest]).flatMap((x) => [-x, x]);
  return {
    name: `finder: mass ratio ${ratio}, at ${offsets.length} separations up to ${
      100 * nearest
    }% from the critical one`,
    ...ALL_HOLD,
    why: "shooting along a meridian tells whether there is a common horizon, and gives its area",
    measure: () =>
      violations(Object.fromEntries(offsets.flatMap((offset) => {
        const name = offset.toPrecision(2);
        return [
          [name, outcomeOf(ratio, offset) === "right"],
          [`${name} on a grid`, outcomeOf(ratio, offset, FINE) === "right"],
          ...full
            ? [[`${name} on a coarse grid`, outcomeOf(ratio, offset, COARSE) !== "wrong"]]
            : [],
        ];
      }))),
  };
}

export function criticalPairChecks(full: boolean): Check[] {
  return [
    ...[1, 4, 9].map((ratio) => checkOf(ratio, 1e-3, 20, full)),
    ...[30, 100].map((ratio) => checkOf(ratio, 3e-3, 10, full)),
  ];
}
