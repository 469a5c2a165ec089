import { dot, vectorAt } from "../math/vector.ts";
import { angularMomentum } from "../surface/calculus.ts";
import { adaptedFrame } from "./curvature_landmarks.ts";
import { AXISYMMETRY, declareSpin } from "./declaration.ts";
import { isInapplicable, type Measure, noValues } from "./measure.ts";
import { changeOfSpin } from "./typical_changes.ts";

/** J[∂_φ′] for the adapted spherical coordinates (paper, section II C). */
export const adaptedSpin: Measure = {
  quick: false,
  quantities: [
    declareSpin("adapted", {
      label: "adapted coordinates",
      note: "assumes axisymmetry and undistorted coordinates",
      failsWith: AXISYMMETRY,
      typicalChange: changeOfSpin,
    }),
  ],
  measure(horizon) {
    const frame = adaptedFrame(horizon);
    const { grid } = horizon;
    if (isInapplicable(frame)) return noValues(["spin.adapted"], frame);
    const rotation = [new Float64Array(grid.size), new Float64Array(grid.size)];
    for (let p = 0; p < grid.size; p++) {
      const adapted = frame.coordinates.fromOriginal(vectorAt(grid.directions, p));
      const turn = frame.coordinates.pushForward(adapted, [-adapted[1], adapted[0], 0]);
      for (let a = 0; a < 2; a++) rotation[a][p] = dot(turn, vectorAt(grid.frame[a], p));
    }
    return { values: { "spin.adapted": Math.abs(angularMomentum(horizon, rotation)) } };
  },
};
