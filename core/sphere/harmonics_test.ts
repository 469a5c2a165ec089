import { testCheck } from "../../tools/test_support.ts";
import { addInto, largestMagnitude, range, tabulate } from "../math/arrays.ts";
import { seededRandom } from "../math/random.ts";
import { dot, fromAngles, type Vec3, vectorAt } from "../math/vector.ts";
import { equiangularGrid, gaussGrid } from "./grid.ts";
import { harmonicCount, harmonicIndex, harmonicsAt } from "./harmonics.ts";
import { legendrePolynomials } from "./legendre.ts";
import { sphereTransform } from "./transform.ts";
import { worst } from "../../validate/check.ts";

function randomCoefficients(lmax: number, seed: number): Float64Array {
  const random = seededRandom(seed);
  return tabulate(harmonicCount(lmax), () => 2 * random() - 1);
}

function difference(a: Float64Array, b: Float64Array): number {
  return largestMagnitude(addInto(a.slice(), b, -1));
}

const WAVE: Vec3 = [0.9, -1.3, 0.6];

testCheck({
  name: "harmonics: Y₂ₘ and Y₃,₋₃ are their polynomials in x, y, z",
  what: "the largest difference",
  bound: { most: 1e-15 },
  why: "round-off; this pins the signs and the normalisation",
  measure() {
    const [x, y, z] = fromAngles(0.8, 2.1);
    const found = harmonicsAt(3, [x, y, z]);
    const k = Math.sqrt(15 / (4 * Math.PI));
    const exact = [
      k * x * y,
      k * y * z,
      k * (3 * z * z - 1) / Math.sqrt(12),
      k * x * z,
      k * (x * x - y * y) / 2,
    ];
    exact.push(Math.sqrt(35 / (32 * Math.PI)) * y * (3 * x * x - y * y));
    return difference(
      Float64Array.from(exact),
      found.slice(harmonicIndex(2, -2), harmonicIndex(3, -2)),
    );
  },
});

testCheck({
  name: "harmonics: the addition theorem holds at l = 64, next to a pole too",
  what: "the largest error in 4π Σ Y_lm(a) Y_lm(b)/(2l+1) = P_l(a·b)",
  bound: { most: 1e-13 },
  why: "round-off of a stable recurrence over 64 steps",
  measure: () =>
    worst([1e-3, 0.7, 1.6].map((theta) => {
      const a = fromAngles(theta, 0.3);
      const b = fromAngles(1.1, -2);
      const [ya, yb] = [a, b].map((n) => harmonicsAt(64, n));
      const sum = range(-64, 64).reduce(
        (total, m) => total + ya[harmonicIndex(64, m)] * yb[harmonicIndex(64, m)],
        0,
      );
      return [
        `θ = ${theta}`,
        Math.abs(4 * Math.PI * sum / 129 - legendrePolynomials(64, dot(a, b))[64]),
      ];
    })),
});

testCheck({
  name: "harmonics: analysis undoes synthesis at l = 64, on both kinds of grid",
  what: "the largest error in a coefficient of size 1",
  bound: { most: 1e-12 },
  why: "round-off in sums of 4225 terms",
  measure: () =>
    worst([gaussGrid(65), equiangularGrid(129, 130)].map((grid) => {
      const coefficients = randomCoefficients(64, 1);
      const transform = sphereTransform(grid, 64);
      return [
        `${grid.nTheta} rings`,
        difference(transform.analyze(transform.synthesize(coefficients)[0]), coefficients),
      ];
    })),
});

testCheck({
  name: "harmonics: first and second derivatives of exp(k·n)",
  what: "the largest error in f_a = f k_a and f_ab = f (k_a k_b − k·n δ_ab)",
  bound: { most: 1e-10 },
  why: "round-off of 1e-15 in each coefficient, times l² ≈ 500 and the number of modes",
  measure() {
    const grid = gaussGrid(26);
    const transform = sphereTransform(grid, 22);
    const along = (list: Float64Array): Float64Array =>
      tabulate(grid.size, (p) => dot(WAVE, vectorAt(list, p)));
    const [kn, k1, k2] = [grid.directions, ...grid.frame].map(along);
    const f = kn.map(Math.exp);
    const factors = (
      p: number,
    ): number[] => [1, k1[p], k2[p], k1[p] ** 2 - kn[p], k1[p] * k2[p], k2[p] ** 2 - kn[p]];
    const jet = transform.synthesize(transform.analyze(f), 2);
    return worst(
      jet.map((part, d) => [
        `part ${d}`,
        difference(part, f.map((value, p) => value * factors(p)[d])),
      ]),
    );
  },
});
