/** Series whose values are given by formulas, for checks of what is made from many slices. */
import { nested } from "../core/analysis/paths.ts";
import type { HorizonResult } from "../core/analysis/result.ts";
import { AXES, scale, type Vec3 } from "../core/math/vector.ts";
import { christodoulouMass, irreducibleMass } from "../core/measures/area.ts";
import { type History, record } from "../core/series/history.ts";
import { Tracker } from "../core/series/tracking/tracking.ts";

export interface PlantedHole {
  area: number;
  spin: number;
  /** The direction of the spin; by default z. */
  axis?: Vec3;
  center: Vec3;
  velocity?: Vec3;
  /** Makes it lie inside another. */
  inner?: boolean;
  /** Makes it the unstable surface inside a horizon. */
  unstable?: true;
  /** Further values, by their path. */
  others?: Record<string, number>;
  /** The relative error that every value claims, 1e-12 by default. The center's is relative to the mass. */
  error?: number;
}

/** A coordinate sphere of half its irreducible mass. */
export function plantedResult(hole: PlantedHole): HorizonResult {
  const { area, spin, axis = AXES[2], center, velocity, inner, unstable, others } = hole;
  const { error = 1e-12 } = hole;
  const mass = christodoulouMass(area, spin);
  const values = {
    area,
    irreducibleMass: irreducibleMass(area),
    mass,
    "dimensionlessSpin": spin / mass ** 2,
    "spin.approximateKilling": spin,
    ...others,
  };
  const quantities = Object.entries(values).map((
    [path, value],
  ): [string, unknown] => [path, { value, error: error * Math.abs(value) }]);
  const surface = { center, radius: [Math.sqrt(Math.PI) * irreducibleMass(area)] };
  const about = {
    center,
    velocity,
    inner: inner ?? unstable ?? false,
    unstable,
    spinVector: scale(axis, spin),
    vectorErrors: { center: error * mass, velocity: error, spinVector: error * Math.abs(spin) },
    resolution: {},
    surface,
    warnings: [],
  };
  return { ...about, ...nested(quantities) } as unknown as HorizonResult;
}

/** `leastExpansionAt` gives that of one family, around all the outermost horizons. */
export function plantedSeries(
  times: readonly number[],
  holesAt: (time: number) => PlantedHole[],
  leastExpansionAt?: (time: number) => number | undefined,
): History[] {
  const histories = new Map<number, History>();
  const tracker = new Tracker();
  times.forEach((time, step) => {
    const horizons = holesAt(time).map(plantedResult);
    const outermost = horizons.flatMap(({ inner }, index) => inner ? [] : [index]);
    const leastExpansion = leastExpansionAt?.(time);
    const groups = leastExpansion === undefined ? [] : [{ horizons: outermost, leastExpansion }];
    record(histories, { step, time }, tracker.next(time, horizons), { horizons, groups });
  });
  return [...histories.values()];
}
