import { addInto, euclideanNorm, largestMagnitude, range, tabulate } from "../core/math/arrays.ts";
import { seededRandom } from "../core/math/random.ts";
import { distance, dot, fromAngles, norm, type Vec3, vectorAt } from "../core/math/vector.ts";
import { AdaptedCoordinates } from "../core/sphere/adapted.ts";
import { equiangularGrid, gaussGrid, type PointSet } from "../core/sphere/grid.ts";
import {
  harmonicCount,
  harmonicIndex,
  harmonicsAt,
  perDegree,
  power,
} from "../core/sphere/harmonics.ts";
import { legendrePolynomials } from "../core/sphere/legendre.ts";
import { fromNullBasis, toNullBasis } from "../core/sphere/null_basis.ts";
import { platonicPoints } from "../core/sphere/platonic.ts";
import { sphereTransform } from "../core/sphere/transform.ts";
import { radiusJet, radiusJetByNullBasis } from "../core/surface/shape.ts";
import { type Check, lowest, worst } from "./check.ts";

/** Σ w Y_lm − ∮ Y_lm dΩ, to one degree beyond the rule's. */
function quadratureErrors({ size, directions, weights, degree }: PointSet): Float64Array {
  const errors = new Float64Array(harmonicCount(degree + 1));
  for (let p = 0; p < size; p++) {
    addInto(errors, harmonicsAt(degree + 1, vectorAt(directions, p)), weights[p]);
  }
  errors[0] -= Math.sqrt(4 * Math.PI);
  return errors;
}

/** The degree that mathematics gives each rule, and the rule. */
const RULES: Record<string, () => [number, PointSet][]> = {
  "Gauss-Legendre": () => [4, 7, 16].map((n) => [2 * n - 1, gaussGrid(n)]),
  "equiangular": () =>
    [4, 5, 8, 15, 16, 23].map((n) => [n % 2 === 0 ? n - 1 : n, equiangularGrid(n)]),
  "Platonic": () =>
    ([[2, 4], [3, 6], [3, 8], [5, 12], [5, 20]] as const).map((
      [degree, n],
    ) => [degree, platonicPoints(n)]),
};

function randomCoefficients(lmax: number, seed: number): Float64Array {
  const random = seededRandom(seed);
  return tabulate(harmonicCount(lmax), () => 2 * random() - 1);
}

function difference(a: Float64Array, b: Float64Array): number {
  return largestMagnitude(addInto(a.slice(), b, -1));
}

const WAVE: Vec3 = [0.9, -1.3, 0.6];

export const sphereChecks: Check[] = [
  ...Object.entries(RULES).flatMap(([family, rules]): Check[] => [{
    name: `quadrature: ${family} rules are exact up to their degree`,
    what: "the largest error in the integral of a harmonic",
    bound: { most: 1e-13 },
    why: "round-off in a sum over some hundred points",
    measure: () =>
      worst(
        rules().map(([degree, rule]) => [
          `${rule.size} points`,
          rule.degree === degree
            ? largestMagnitude(quadratureErrors(rule).subarray(0, harmonicCount(degree)))
            : NaN,
        ]),
      ),
  }, {
    name: `quadrature: ${family} rules fail one degree beyond`,
    what: "the least error at the next degree",
    bound: { least: 1e-4 },
    why: "far above round-off, so the stated degree is sharp",
    measure: () =>
      lowest(
        rules().map((
          [degree, rule],
        ) => [`${rule.size} points`, Math.sqrt(power(quadratureErrors(rule), degree + 1))]),
      ),
  }]),
  {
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
  },
  {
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
  },
  {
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
  },
  {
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
  },
  {
    name: "null-vector basis: its derivatives equal those of the real harmonics",
    what: "the largest difference in h and five derivatives, for coefficients of size 1 to l = 10",
    bound: { most: 1e-10 },
    why: "round-off, times the condition number 430 and l² = 100",
    measure() {
      const shape = { center: WAVE, coefficients: randomCoefficients(10, 2) };
      const grid = gaussGrid(12);
      const plain = radiusJet(shape, grid, 2);
      return worst(
        radiusJetByNullBasis(shape, grid).map((
          part,
          d,
        ) => [`part ${d}`, difference(part, plain[d])]),
      );
    },
  },
  {
    name: "null-vector basis: its two transforms are inverse",
    what: "the largest error in a coefficient of size 1, to l = 16",
    bound: { most: 1e-10 },
    why: "round-off, times the condition number 2.5e4",
    measure: () =>
      difference(fromNullBasis(toNullBasis(randomCoefficients(16, 3))), randomCoefficients(16, 3)),
  },
  {
    name: "null-vector basis: its condition number at l = 10 is √binomial(20, 10)",
    what: "the ratio of the largest to the least stretch of a harmonic",
    bound: { least: 429.8, most: 429.9 },
    why: "√184756 = 429.83",
    measure() {
      const stretches = range(-10, 10).map((m) => {
        const { re, im } = toNullBasis(
          perDegree(10, () => 0).fill(1, harmonicIndex(10, m), harmonicIndex(10, m) + 1),
        );
        return Math.hypot(euclideanNorm(re), euclideanNorm(im));
      });
      return Math.max(...stretches) / Math.min(...stretches);
    },
  },
  {
    name: "adapted coordinates: they reach the poles, stay on the sphere and invert",
    what: "the largest miss, with poles 0.6 from the center",
    bound: { most: 1e-14 },
    why: "round-off; the printed formulas miss by 0.2 here",
    measure() {
      const north = fromAngles(0.65, 1);
      const south = fromAngles(Math.PI - 0.65, 1.2);
      const adapted = new AdaptedCoordinates(north, south);
      const trips = range(1, 9).map((k) => fromAngles(0.3 * k, 1.7 * k)).flatMap((n) => [
        Math.abs(norm(adapted.toOriginal(n)) - 1),
        distance(adapted.fromOriginal(adapted.toOriginal(n)), n),
      ]);
      return Math.max(
        distance(adapted.toOriginal([0, 0, 1]), north),
        distance(adapted.toOriginal([0, 0, -1]), south),
        ...trips,
      );
    },
  },
];
