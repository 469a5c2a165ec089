/** What the checks of the finder share. */
import { add, unit, type Vec3 } from "../core/math/vector.ts";
import type { Box } from "../core/slice/slice.ts";
import { findHorizons, type SearchOptions } from "../core/finder/all_horizons.ts";
import { brillLindquist } from "../synthetic/brill_lindquist.ts";
import type { Spacetime } from "../synthetic/spacetime.ts";
import { HOLE } from "./cases.ts";

/** Twelve horizon radii wide, and not centered on the hole. */
export function wideBox(center: Vec3, mass: number): Box {
  return { lo: add(center, [-7, -15, -9], mass), hi: add(center, [17, 9, 15], mass) };
}

export const LINE = unit([0.6, 0.7, -0.3]);

export function equalPair(separation: number): Spacetime {
  return brillLindquist(
    [0.5, -0.5].map((side) => ({ mass: 1, position: add(HOLE.center, LINE, side * separation) })),
  );
}

export function search(
  { slice }: Spacetime,
  options: SearchOptions = {},
): ReturnType<typeof findHorizons> {
  return findHorizons(slice, { box: wideBox(HOLE.center, 0.6), lmax: 16, ...options });
}
