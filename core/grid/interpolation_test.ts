import { testCheck } from "../../tools/test_support.ts";
import { analyze } from "../analysis/analyze.ts";
import { addInto, largestMagnitude, range } from "../math/arrays.ts";
import { once } from "../math/memo.ts";
import { type EvolvedVariables, FACTORS, powerFactor } from "./evolved_variables.ts";
import { gridSlice } from "./grid_slice.ts";
import { computedPatch, type ContinuousSlice } from "./patch.ts";
import { withImages } from "./symmetry.ts";
import { gaussGrid } from "../sphere/grid.ts";
import { positionsOf, type Shape, sphereShape } from "../surface/shape.ts";
import { analyticSlice } from "../../synthetic/formula/analytic_slice.ts";
import type { Operand } from "../../synthetic/formula/expression.ts";
import { dot, type Exprs, symmetric } from "../../synthetic/formula/functions.ts";
import { kerr } from "../../synthetic/kerr.ts";
import { latticeAround, onGrid } from "../../synthetic/spacetime.ts";
import { BOOST, HOLE } from "../../validate/cases.ts";
import { relativeError, worst } from "../../validate/check.ts";
import { toEvolved } from "../../validate/evolved_fields.ts";

const hole = once(() => kerr({ ...HOLE, spin: 0.7, boost: BOOST }));
const surfacePoints = once(() => positionsOf(hole().horizon as Shape, gaussGrid(12)));

const CONVERSIONS: Record<string, [EvolvedVariables, (f: number) => number]> = {
  "φ": [{ factor: FACTORS.phi, traceWeights: [1] }, (f) => Math.log(f) / 4],
  "W, less δ": [
    { factor: powerFactor(-2), subtractsDelta: true, traceWeights: [1] },
    (f) => f ** -0.5,
  ],
  "χ − 1, with Θ": [
    { factor: powerFactor(-1, 1), subtractsDelta: true, traceWeights: [1, 2] },
    (f) => 1 / f - 1,
  ],
  "static ψ": [
    { factor: powerFactor(4), physicalCurvature: true, traceWeights: [] },
    (f) => f ** 0.25,
  ],
};

/** A slice whose W, h_ij, K and A_ij are polynomials, W and K of the given degree. */
function polynomialSlice(degree: number): ContinuousSlice {
  return analyticSlice((x) => {
    const w = dot(x, [0.45, -0.3, 0.3]).plus(0.2).pow(degree).times(0.3).plus(1.5);
    const traceK = dot(x, [0.2, 0.4, -0.3]).plus(0.1).pow(degree);
    // With m = δ + u e_xy, h = mᵀm has unit determinant, and mᵀBm is trace-free if B is.
    const u = x[0].times(x[2], 0.3);
    const one = x[0].graph.of(1);
    const zero = x[0].graph.of(0);
    const m = [[one, u, zero], [zero, one, zero], [zero, zero, one]];
    const product = (b: readonly Operand[]): Exprs =>
      symmetric((i, j) => dot(m.map((row) => row[i].times(row[j])), b));
    const h = product([1, 1, 1]);
    const a = product([x[1], x[2], x[1].plus(x[2]).times(-1)]);
    return {
      metric: h.map((part) => part.over(w.pow(2))),
      k: a.map((part, c) => part.plus(h[c].times(traceK, 1 / 3)).over(w.pow(2))),
    };
  });
}

testCheck({
  name: "interpolation: six points reproduce a quintic, on unequal spacings and at an edge",
  what: "the largest error in any value or derivative",
  bound: { most: 1e-11 },
  why: "round-off, divided by the spacing squared",
  measure() {
    const slice = polynomialSlice(5);
    const grid = gridSlice([
      computedPatch(slice.values, {
        origin: [-0.63, -0.61, -0.65],
        spacing: [0.11, 0.14, 0.17],
        size: [13, 10, 9],
      }),
    ]);
    const points = positionsOf(sphereShape([0, 0, 0], 0.6), gaussGrid(8));
    return largestMagnitude(
      addInto(grid.sample(points, "curvature"), slice.sample(points, "curvature"), -1),
    );
  },
});

testCheck({
  name: "interpolation: an analysis at order p is exact where W and h_ij have degree p + 1",
  what: "the largest relative difference of μ₂(R̂) from its value without a grid",
  bound: { most: 1e-10 },
  why: "p + 2 points reproduce that degree, and one point fewer would give over 1e-6",
  measure: () =>
    worst(([4, 6, 8] as const).map((order) => {
      const slice = polynomialSlice(order + 1);
      const grid = gridSlice([
        computedPatch(slice.values, {
          origin: [-1.63, -1.61, -1.65],
          spacing: [0.11, 0.11, 0.11],
          size: [31, 31, 31],
        }),
      ]);
      const options = { shapes: [sphereShape([0, 0, 0], 0.9)], order, lmax: 12, quick: true };
      const [found, exact] = [grid, slice].map((data) =>
        analyze(data, options).horizons[0].moments.ricci[2].value ?? NaN
      );
      return [`order ${order}`, relativeError(found, exact)];
    })),
});

testCheck({
  name: "interpolation: evolved variables convert to γ_ij and K_ij with their derivatives",
  what: "the largest error over four conventions, at order 8 and spacing 0.04 M",
  bound: { most: 1e-7 },
  why: "the stencil's error is near 1e-9, and a dropped term of the product rule would give 1e-2",
  measure() {
    const points = surfacePoints().subarray(0, 300);
    const exact = hole().slice.sample(points, "curvature");
    return worst(
      Object.entries(CONVERSIONS).map(([name, [variables, stored]]) => {
        const values = (x: Float64Array): Float64Array =>
          toEvolved(hole().slice.values(x), variables, stored);
        const grid = gridSlice([computedPatch(values, latticeAround(hole(), 0.04 * HOLE.mass))], {
          variables,
        }).withWidth(10);
        return [name, largestMagnitude(addInto(grid.sample(points, "curvature"), exact, -1))];
      }),
    );
  },
});

testCheck({
  name: "interpolation: an octant with its images equals the whole grid",
  what: "the largest difference, for Kerr under a quarter turn and a mirror in z",
  bound: { most: 1e-11 },
  why: "the same stencils on the same numbers, up to round-off",
  measure() {
    const centered = kerr({ mass: HOLE.mass, spin: 0.7 });
    const points = positionsOf(centered.horizon as Shape, gaussGrid(7));
    return worst([0, 0.5].map((offset) => {
      const corner = computedPatch(centered.slice.values, {
        origin: [0.2 * offset, 0.2 * offset, 0.2 * offset],
        spacing: [0.2, 0.2, 0.2],
        size: [20, 20, 20],
      });
      const [images, whole] = [
        gridSlice(withImages([corner], [{ name: "rot90" }, { name: "z" }])),
        onGrid(centered, 0.2, { offset: [offset, offset, offset] }),
      ];
      return [
        `offset ${offset}`,
        largestMagnitude(
          addInto(images.sample(points, "curvature"), whole.sample(points, "curvature"), -1),
        ),
      ];
    }));
  },
});

testCheck({
  name: "interpolation: each point takes the most accurate stencil",
  what: "the number of points on a line that take another level or kind of stencil",
  bound: { most: 0 },
  why: "the fine level spans x = 0 to 2, and wins in all but its outermost cells",
  measure() {
    const { values } = hole().slice;
    const grid = gridSlice([
      computedPatch(values, {
        origin: [-2, -2, -2],
        spacing: [0.2, 0.2, 0.2],
        size: [31, 31, 31],
      }, 0),
      computedPatch(
        values,
        { origin: [0, 0, 0], spacing: [0.1, 0.1, 0.1], size: [21, 21, 21] },
        1,
      ),
    ]);
    return range(-39, 79, 2).map((k) => k / 20).filter((x) => {
      const { level, kind } = grid.place([x, 1, 1]);
      const isFine = x > 0.1 && x < 1.9;
      return level.number !== Number(isFine) ||
        (kind === "centred") !== (isFine ? x > 0.2 && x < 1.8 : x > -1.6 && x < 3.6);
    }).length;
  },
});
