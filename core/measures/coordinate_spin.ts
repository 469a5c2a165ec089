import { add, cross, norm, subtract, type Vec3, vectorAt } from "../math/vector.ts";
import type { Horizon } from "../surface/horizon.ts";
import { centroid } from "../surface/shape.ts";
import { declareSpin } from "./declaration.ts";
import type { Measure } from "./measure.ts";
import { changeOfSpin } from "./typical_changes.ts";

/**
 * J[Φ] for the flat rotations Φ = e_k × (x − C) about the centroid (paper, section II C). These are
 * not tangent to the surface, so all of K_ij s^j enters.
 */
export function coordinateSpinVector(
  horizon: Horizon,
  origin: Vec3 = centroid(horizon.shape),
): Vec3 {
  let spin: Vec3 = [0, 0, 0];
  for (let p = 0; p < horizon.grid.size; p++) {
    const arm = subtract(vectorAt(horizon.positions, p), origin);
    spin = add(spin, cross(arm, vectorAt(horizon.normalK, p)), horizon.dA[p] / (8 * Math.PI));
  }
  return spin;
}

export const coordinateSpin: Measure = {
  quick: false,
  quantities: [
    declareSpin("coordinate", {
      label: "coordinate",
      note: "assumes undistorted coordinates",
      typicalChange: changeOfSpin,
    }),
    {
      path: "coordinateSpinVector",
      label: "coordinate, vector",
      kind: "vector",
      dimension: 2,
      section: "spin",
      typicalChange: changeOfSpin,
    },
  ],
  measure(horizon) {
    const vector = coordinateSpinVector(horizon);
    return {
      values: { "spin.coordinate": norm(vector) },
      vectors: { coordinateSpinVector: vector },
    };
  },
};
