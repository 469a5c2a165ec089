import { SamplingError } from "../../core/errors.ts";
import { cached } from "../../core/math/memo.ts";
import { isPositiveDefinite, PAIRS, SYM } from "../../core/math/symmetric.ts";
import { formatVector, vectorAt } from "../../core/math/vector.ts";
import type { ContinuousSlice } from "../../core/grid/patch.ts";
import { type Fields, mapFields } from "../../core/slice/fields.ts";
import { type Depth, DERIVATIVES, SAMPLE } from "../../core/slice/slice.ts";
import { type Expr, Graph } from "./expression.ts";
import { dot, type Exprs, symmetric } from "./functions.ts";
import { Tape } from "./tape.ts";

/** γ_ij and K_ij as formulas. */
export interface SliceFormulas {
  metric: Exprs;
  k: Exprs;
  fields?: Fields<Exprs>;
}

/** g_tt, g_ti and g_ij as formulas. */
export interface FourMetric {
  tt: Expr;
  ti: Exprs;
  ij: Exprs;
}

/** The slice t = 0 of some formulas in x, y, z and t, with exact derivatives. */
export function analyticSlice(
  formulas: (x: Exprs, t: Expr) => SliceFormulas,
  name = "the analytic slice",
): ContinuousSlice {
  const graph = new Graph();
  const x = [0, 1, 2].map((i) => graph.variable(i));
  const { metric, k, fields } = formulas(x, graph.variable(3));
  const tapes = new Map<string, Tape>();
  const along = (tensor: Exprs, i: number): Exprs => tensor.map((part) => part.derivative(x[i]));
  const outputsFor = (depth: Depth): Exprs => {
    const zero = metric.map(() => graph.of(0));
    const order = DERIVATIVES[depth];
    return [
      metric,
      ...x.map((_, i) => order.metric >= 1 ? along(metric, i) : zero),
      ...PAIRS.map(([i, j]) => order.metric >= 2 ? along(along(metric, i), j) : zero),
      k,
      ...x.map((_, i) => order.k >= 1 ? along(k, i) : zero),
    ].flat();
  };
  return {
    fields: mapFields(
      fields,
      (own, name) => (points) => cached(tapes, name, () => new Tape(own)).evaluate(points),
    ),
    values: (points) => cached(tapes, "bare", () => new Tape([...metric, ...k])).evaluate(points),
    metricValues: (points) =>
      cached(tapes, "metric", () => new Tape([...metric, ...k.map(() => graph.of(0))])).evaluate(
        points,
      ),
    sample(points, depth) {
      const samples = cached(tapes, depth, () => new Tape(outputsFor(depth))).evaluate(points);
      for (let p = 0, at = 0; at < samples.length; p++, at += SAMPLE.size) {
        let total = 0;
        for (let i = 0; i < SAMPLE.size; i++) total += samples[at + i];
        if (Number.isFinite(total) && isPositiveDefinite(samples, at)) continue;
        const point = vectorAt(points, p);
        const where = `at ${formatVector(point)}`;
        const isIndefinite = samples.subarray(at, at + 6).every(Number.isFinite) &&
          !isPositiveDefinite(samples, at);
        throw isIndefinite
          ? new SamplingError(
            "not-positive-definite",
            point,
            `The metric of ${name} is not positive definite ${where}; a 4-metric needs the signature (−, +, +, +)`,
          )
          : new SamplingError("not-finite", point, `The fields of ${name} are not finite ${where}`);
      }
      return samples;
    },
  };
}

/** The 3+1 split: K_ij = (D_i β_j + D_j β_i − ∂_t γ_ij)/2α, with β_i = g_ti and α² = β_i β^i − g_tt. */
export function splitFourMetric({ tt, ti, ij }: FourMetric, x: Exprs, t: Expr): SliceFormulas {
  const g = (i: number, j: number): Expr => ij[SYM[3 * (i % 3) + j % 3]];
  const cofactor = (i: number, j: number): Expr =>
    g(i + 1, j + 1).times(g(i + 2, j + 2)).minus(g(i + 1, j + 2).times(g(i + 2, j + 1)));
  const row = (i: number): Exprs => x.map((_, j) => cofactor(Math.min(i, j), Math.max(i, j)));
  const det = dot(row(0), x.map((_, j) => g(0, j)));
  const shift = x.map((_, i) => dot(row(i), ti).over(det));
  const lapseSquared = dot(shift, ti).minus(tt);
  const halfOverLapse = lapseSquared.pow(-0.5).times(0.5);
  const k = symmetric((i, j) => {
    const twiceChristoffel = x.map((_, m) =>
      g(m, j).derivative(x[i]).plus(g(m, i).derivative(x[j])).minus(g(i, j).derivative(x[m]))
    );
    return ti[j].derivative(x[i]).plus(ti[i].derivative(x[j]))
      .minus(dot(shift, twiceChristoffel)).minus(g(i, j).derivative(t)).times(halfOverLapse);
  });
  return { metric: ij, k, fields: { lapse: [lapseSquared.sqrt()], shift } };
}
