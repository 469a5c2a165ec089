import { addInto, largestMagnitude, range, tabulate } from "../core/math/arrays.ts";
import { seededRandom } from "../core/math/random.ts";
import { distance, fromAngles, norm, type Vec3, vectorAt } from "../core/math/vector.ts";
import { AdaptedCoordinates } from "../core/sphere/adapted.ts";
import { equiangularGrid, gaussGrid, type PointSet } from "../core/sphere/grid.ts";
import { harmonicCount, harmonicsAt, power } from "../core/sphere/harmonics.ts";
import { fromNullBasis, toNullBasis } from "../core/sphere/null_basis.ts";
import { platonicPoints } from "../core/sphere/platonic.ts";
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
