import { testCheck } from "../../tools/test_support.ts";
import { analyze } from "../analysis/analyze.ts";
import { gridSlice } from "../grid/grid_slice.ts";
import { computedPatch, type Lattice } from "../grid/patch.ts";
import { tabulate } from "../math/arrays.ts";
import { distance, scale, vec3, vectorAt } from "../math/vector.ts";
import { ALL_HOLD, hasWarning, violations } from "../../validate/check.ts";

testCheck({
  name: "finder: 75 holes are all found, with a warning that they are more than the limit",
  ...ALL_HOLD,
  why: "each cell of the lattice holds one puncture's field, and so one horizon",
  measure() {
    const values = (points: Float64Array): Float64Array =>
      tabulate(4 * points.length, (k) => {
        const point = vectorAt(points, Math.floor(k / 12));
        const nearest = vec3((i) => 4 * Math.round(point[i] / 4));
        return [0, 3, 5].includes(k % 12) ? (1 + 0.5 / distance(point, nearest)) ** 4 : 0;
      });
    const spacing = vec3(() => 0.125);
    const lattice: Lattice = { origin: scale(spacing, -15.63), spacing, size: [160, 160, 96] };
    const { horizons } = analyze(gridSlice([computedPatch(values, lattice)]), { quick: true });
    return violations({
      "75": horizons.length === 75,
      "the warning": horizons.every((horizon) => hasWarning(horizon, "too-many-holes")),
    });
  },
});
