/** Whether two slices cannot follow one another in one evolution. */
import { shapeOf } from "../../analysis/analyze.ts";
import type { HorizonResult, Result } from "../../analysis/result.ts";
import { sumOver } from "../../math/arrays.ts";
import { distance } from "../../math/vector.ts";
import { nearestImage } from "../../slice/periodic_cell.ts";
import { meanRadius } from "../../surface/shape.ts";

type Slice = Pick<Result, "time" | "horizons"> & {
  settings?: Pick<Result["settings"], "periodicCell">;
};

/** Smaller changes are within what simulations drift: of ln M, of J/M², and of the place, in radii. */
const STEADY = [0.005, 0.01, 1];
/** Initial data shed their junk radiation, which changes M by up to about a percent. */
const INITIAL = [0.02, 0.04, 1];
/** A jump is this many times the changes before and after it. */
const SUDDEN = 5;
/** A merger radiates at most some 12% of the mass, and the holes' masses leave out the orbit's energy. */
const MERGER = 0.25;

function outermost({ horizons }: Slice): HorizonResult[] {
  return horizons.filter(({ inner }) => !inner);
}

/** In the order of `STEADY`. Infinite where the number of horizons changes. */
function changesBetween(a: Slice, b: Slice): number[] {
  const [before, after] = [a, b].map(outermost);
  if (before.length !== after.length) return STEADY.map(() => Infinity);
  const changeOf = (measure: (horizon: HorizonResult) => number): number => {
    const [one, other] = [before, after].map((horizons) =>
      Float64Array.from(horizons, measure).sort()
    );
    return Math.max(...one.map((value, k) => Math.abs(value - other[k])));
  };
  const cell = a.settings?.periodicCell ?? [];
  const moves = before.map(({ center, surface }) =>
    Math.min(...after.map((next) => distance(nearestImage(cell, next.center, center), center))) /
    meanRadius(shapeOf(surface))
  );
  return [
    changeOf(({ mass }) => Math.log(mass.value ?? NaN)),
    changeOf(({ dimensionlessSpin }) => dimensionlessSpin.value ?? NaN),
    Math.max(...moves),
  ];
}

/**
 * `last` and `first` meet at the seam. `earlier` is known to lead to `last`, and `later` to follow
 * from `first`, so those show how fast the horizons change by themselves.
 */
export function horizonsJump(
  { earlier, last, first, later }: Record<"last" | "first", Slice> & {
    earlier?: Slice;
    later?: Slice;
  },
): boolean {
  const [before, after] = [last, first].map(outermost);
  if (before.length === 0 || after.length === 0) return false;
  if (before.length !== after.length) {
    const growthOf = (key: "area" | "mass"): number => {
      const [one, other] = [before, after].map((own) =>
        sumOver(own.length, (k) => own[k][key].value ?? NaN)
      );
      return Math.log(other / one);
    };
    return growthOf("area") < -2 * INITIAL[0] ||
      (after.length < before.length && Math.abs(growthOf("mass")) > MERGER);
  }
  const pairs = [
    ...earlier ? [[earlier, last]] : [],
    ...later && outermost(later).length === after.length ? [[first, later]] : [],
  ];
  // Over a shorter time the change is not taken to be smaller: an orbit comes back to where it began.
  const usual = pairs.map(([a, b]) =>
    changesBetween(a, b).map((change) =>
      change * Math.max(1, (first.time - last.time) / (b.time - a.time) || 1)
    )
  );
  const least = earlier ? STEADY : INITIAL;
  return changesBetween(last, first).some((change, k) =>
    change > Math.max(least[k], ...usual.map((own) => SUDDEN * own[k])) &&
    (k < 2 || usual.length > 0)
  );
}
