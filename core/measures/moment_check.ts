/** Two estimates of ĉ = 8πJ/A that solve nothing, to tell the right root of the moment system. */
import { range } from "../math/arrays.ts";
import { memoize } from "../math/memo.ts";
import type { Horizon } from "../surface/horizon.ts";

/** Σ w_i term(i, F_i), with the points in descending order of `key` and F_i the area before each. */
function rankedSum(
  { dA, area }: Horizon,
  key: Float64Array,
  term: (p: number, before: number) => number,
): number {
  let sum = 0;
  let before = 0;
  for (const p of range(0, key.length - 1).sort((a, b) => key[b] - key[a])) {
    const share = dA[p] / area;
    sum += share * term(p, before + share / 2);
    before += share;
  }
  return sum;
}

/** ⟨|f(x) − f(y)|⟩ for f = Im Ψ̂₂: exact where f is monotonic in χ (a/M ≤ 1/√2), else too high. */
export const pairDifferenceSpin: (horizon: Horizon) => number = memoize((horizon: Horizon) => {
  const f = horizon.imPsi2Hat;
  return 2 * rankedSum(horizon, f, (p, before) => f[p] * (1 - 2 * before));
});

/** 2⟨|f| |χ|⟩, with |χ| from the rank of R̂: exact at every Kerr spin, but noisy at a low one. */
export function curvatureRankSpin(horizon: Horizon): number {
  return 2 *
    rankedSum(horizon, horizon.ricciHat, (p, before) => Math.abs(horizon.imPsi2Hat[p]) * before);
}

/** False roots miss by 10% or more; the estimates and the truncation together, by under 3%. */
export function isPlausibleSpin(horizon: Horizon, c: number): boolean {
  const agrees = (estimate: number): boolean => Math.abs(c / estimate - 1) < 0.04;
  return agrees(pairDifferenceSpin(horizon)) || (c > 0.4 && agrees(curvatureRankSpin(horizon)));
}
