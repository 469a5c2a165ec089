/** A found horizon in slightly different data, or at a higher degree, for the price of one sampling. */
import { evaluate } from "../finder/expansion_equation.ts";
import { LINEAR, newtonStep, stepAt } from "../finder/newton.ts";
import { SamplingError } from "../errors.ts";
import { moveSample, SAMPLE, type Slice } from "../slice/slice.ts";
import type { Jet } from "../sphere/transform.ts";
import { buildHorizon, type Horizon } from "../surface/horizon.ts";
import { advanced, lmaxOf, withLmax } from "../surface/shape.ts";

/** The data near some points, by Taylor's formula. It takes as many points, each near its own. */
function sampledOnce(view: Slice, points: Float64Array): Slice {
  const samples = view.sample(points, "curvature");
  return {
    fields: view.fields,
    sample(near) {
      const out = samples.slice();
      const step = new Float64Array(3);
      for (let p = 0, at = 0; p < near.length; p += 3, at += SAMPLE.size) {
        for (let i = 0; i < 3; i++) step[i] = near[p + i] - points[p + i];
        moveSample(samples, at, step, out, at);
      }
      return out;
    },
  };
}

/** On the horizon's own points, with `more` degrees. `partials` are the finder's last Jacobian. */
export function movedHorizon(
  view: Slice,
  horizon: Horizon,
  more: number,
  partials?: Jet,
): Horizon | undefined {
  const start = withLmax(horizon.shape, lmaxOf(horizon.shape) + more);
  const resolution = { grid: horizon.grid, lmax: horizon.lmax + more };
  const near = sampledOnce(view, horizon.positions);
  const trial = evaluate(near, start, partials, horizon.grid);
  const newton = trial instanceof SamplingError ? undefined : stepAt(trial, 1e-2);
  if (newton && newton.size < LINEAR) {
    return buildHorizon(near, advanced(start, newton.step), resolution, horizon);
  }
  const shape = newtonStep(view, start, partials);
  return shape && buildHorizon(view, shape, resolution, horizon);
}
