import { testCheck } from "../../tools/test_support.ts";
import { analyze, type AnalyzeOptions } from "../analysis/analyze.ts";
import { valueAt } from "../analysis/paths.ts";
import type { HorizonResult } from "../analysis/result.ts";
import { range } from "../math/arrays.ts";
import { AXES, distance, dot, type Vec3, vec3 } from "../math/vector.ts";
import { harmonicCount, harmonicIndex, harmonicsAt } from "../sphere/harmonics.ts";
import type { Shape } from "../surface/shape.ts";
import { kerrIsotropic } from "../../synthetic/kerr_isotropic.ts";
import type { Spacetime } from "../../synthetic/spacetime.ts";
import { HOLE } from "../../validate/cases.ts";
import { worst } from "../../validate/check.ts";

const LMAX = 8;
const Z = AXES[2];

function measured({ slice, horizon }: Spacetime, frame?: AnalyzeOptions["frame"]): HorizonResult {
  return analyze(slice, { shapes: [horizon as Shape], frame }).horizons[0];
}

/** By the addition theorem, a pattern c_l Y_l0 that is turned to n has c_lm = c_l √(4π/(2l+1)) Y_lm(n). */
function missesOfTurned(
  upright: HorizonResult,
  turned: HorizonResult,
  n: Vec3,
): [string, number][] {
  const harmonics = new Float64Array(harmonicCount(LMAX));
  harmonicsAt(LMAX, n, harmonics);
  return ["I", "L"].flatMap((name) =>
    range(0, LMAX).flatMap((l) => {
      const path = `multipoles.general.${name}.${l}`;
      const amplitude = valueAt(upright, `${path}.0`) * Math.sqrt(4 * Math.PI / (2 * l + 1));
      return range(-l, l).map((m): [string, number] => [
        `${name}(${l}, ${m})`,
        Math.abs(valueAt(turned, `${path}.${m}`) - amplitude * harmonics[harmonicIndex(l, m)]),
      ]);
    })
  );
}

const ALONG_THE_AXIS = {
  what: "the largest miss of an I_lm, an L_lm or an axis",
  bound: { most: 1e-8 },
};

testCheck({
  name: "frame: z follows a spin from J/M² = 0.01 on, unless the coordinates' axes are asked for",
  ...ALONG_THE_AXIS,
  why: "in the recorded frame, the multipoles of Kerr lie along its spin",
  measure() {
    const axis = vec3((i) => -HOLE.axis[i]);
    const cases = [[0.009, "spin", Z], [0.011, "spin", axis], [0.6, "coordinates", Z]] as const;
    return worst(cases.flatMap(([spin, asked, z]) => {
      const upright = measured(kerrIsotropic({ ...HOLE, spin, axis: Z }));
      const turned = measured(kerrIsotropic({ ...HOLE, spin, axis }), asked);
      const frame = turned.multipoles.general?.frame ?? [];
      return [
        [`z at ${spin}`, distance(frame[2] as Vec3, z)] as const,
        [`the symmetry axis at ${spin}`, distance(turned.symmetryAxis as Vec3, axis)] as const,
        ...missesOfTurned(upright, turned, vec3((k) => dot(frame[k] as Vec3, axis))),
      ];
    }));
  },
});
