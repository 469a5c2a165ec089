import { sphereShape } from "../core/surface/shape.ts";
import {
  bowenYorkCurvature,
  boxAroundPunctures,
  checkPunctures,
  conformallyFlat,
  type Puncture,
  punctureFactor,
} from "./conformally_flat.ts";
import { analyticSlice } from "./formula/analytic_slice.ts";
import type { Spacetime } from "./spacetime.ts";

/**
 * Any number of holes at a moment of time symmetry: ψ = 1 + Σ m/2r and K_ij = 0. Two bare masses 1
 * have a common horizon up to a separation of 1.532.
 */
export function brillLindquist(holes: readonly Pick<Puncture, "mass" | "position">[]): Spacetime {
  checkPunctures(holes);
  const punctures = holes.map(({ mass, position }) => ({ mass, position }));
  const [first] = punctures;
  const single = punctures.length === 1;
  return {
    slice: analyticSlice((x) =>
      conformallyFlat(punctureFactor(x, punctures), bowenYorkCurvature(x, punctures))
    ),
    box: boxAroundPunctures(punctures, punctures.reduce((total, { mass }) => total + mass, 0)),
    horizon: single ? sphereShape(first.position, first.mass / 2) : undefined,
    exact: {
      "spin.approximateKilling": 0,
      ...(single ? { area: 16 * Math.PI * first.mass ** 2 } : {}),
    },
  };
}
