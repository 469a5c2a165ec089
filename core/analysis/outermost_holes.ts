import type { Hole } from "../adm/adm_quantities.ts";
import { distance } from "../math/vector.ts";
import { radiusRange } from "../surface/shape.ts";
import type { HorizonResult } from "./result.ts";

/** What the spheres of the ADM quantities must enclose. */
export function outermostHoles(horizons: readonly HorizonResult[]): Hole[] {
  return horizons.filter(({ inner, unstable }) => !inner && !unstable).map((horizon) => {
    const { center, surface, mass, irreducibleMass } = horizon;
    const shape = { center: surface.center, coefficients: Float64Array.from(surface.radius) };
    return {
      center,
      mass: mass.value ?? irreducibleMass.value ?? 0,
      radius: distance(shape.center, center) + radiusRange(shape)[1],
    };
  });
}
