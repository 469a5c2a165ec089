/** The axes of the general multipoles. */
import { analyze, type AnalyzeOptions } from "../core/analysis/analyze.ts";
import { valueAt } from "../core/analysis/paths.ts";
import type { HorizonResult } from "../core/analysis/result.ts";
import { range } from "../core/math/arrays.ts";
import { seededRandom } from "../core/math/random.ts";
import { AXES, type Vec3 } from "../core/math/vector.ts";
import { harmonicCount, harmonicIndex, harmonicsAt } from "../core/sphere/harmonics.ts";
import type { Shape } from "../core/surface/shape.ts";
import type { Spacetime } from "../synthetic/spacetime.ts";
import { tidal } from "../synthetic/tidal.ts";
import { HOLE, randomDirection } from "./cases.ts";
import { type Check, worst } from "./check.ts";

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

export const frameChecks: Check[] = [{
  name: "frame: the tidal field's multipoles, turned to a random axis, come out along that axis",
  ...ALONG_THE_AXIS,
  why: "the pattern is axisymmetric, and its odd l tell one end from the other",
  measure() {
    const random = seededRandom(23);
    const upright = measured(tidal({ ...HOLE, axis: Z }));
    return worst(
      range(1, 2).flatMap(() => {
        const axis = randomDirection(random);
        return missesOfTurned(upright, measured(tidal({ ...HOLE, axis })), axis);
      }),
    );
  },
}];
