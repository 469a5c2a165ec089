import { addInto, rootMeanSquare } from "../core/math/arrays.ts";
import { cached, once } from "../core/math/memo.ts";
import { SAMPLE } from "../core/slice/slice.ts";
import { gaussGrid } from "../core/sphere/grid.ts";
import { buildHorizon } from "../core/surface/horizon.ts";
import { positionsOf, type Shape } from "../core/surface/shape.ts";
import { kerr } from "../synthetic/kerr.ts";
import { onGrid } from "../synthetic/spacetime.ts";
import { BOOST, HOLE } from "./cases.ts";
import { type Check, type ConvergencePlot, lowest, slopeOf } from "./check.ts";

const hole = once(() => kerr({ ...HOLE, spin: 0.7, boost: BOOST }));
const surfacePoints = once(() => positionsOf(hole().horizon as Shape, gaussGrid(12)));

/** The entries `from` … `to` − 1 of each point's sample. */
function part(samples: Float64Array, from: number, to: number): Float64Array {
  return samples.filter((_, k) => k % SAMPLE.size >= from && k % SAMPLE.size < to);
}

const FIVE_POINT_SPACINGS = [0.1, 0.07, 0.048, 0.035, 0.025];
const fivePointErrors = once(() => {
  const exact = hole().slice.sample(surfacePoints(), "curvature");
  return FIVE_POINT_SPACINGS.map((h) =>
    addInto(
      onGrid(hole(), h * HOLE.mass).withWidth(5).sample(surfacePoints(), "curvature"),
      exact,
      -1,
    )
  );
});

const fieldCurves = new Map<number, ConvergencePlot["curves"]>();

/** The error norms of R̂ and Im Ψ̂₂ over the surface. The floor is round-off, divided by the spacing squared. */
function fieldConvergence(order: number): ConvergencePlot["curves"] {
  return cached(fieldCurves, order, () => {
    const x = [0.14, 0.1, 0.07, 0.048, 0.035];
    const resolution = { grid: gaussGrid(12), lmax: 8 };
    const shape = hole().horizon as Shape;
    const exact = buildHorizon(hole().slice, shape, resolution);
    const runs = x.map((h) =>
      buildHorizon(onGrid(hole(), h * HOLE.mass).withWidth(order + 2), shape, resolution)
    );
    return ([["R̂", "ricciHat"], ["Im Ψ̂₂", "imPsi2Hat"]] as const).map(([label, field]) => {
      const y = runs.map((run) => rootMeanSquare(addInto(run[field].slice(), exact[field], -1)));
      return { label, x, y, slope: slopeOf(x, y, 1e-11) };
    });
  });
}

export const interpolationChecks: Check[] = [
  ...([["values", 5, 0, 6], ["first derivatives", 4, 6, 24], [
    "second derivatives",
    3,
    24,
    60,
  ]] as const).map(([name, order, from, to]): Check => ({
    name: `interpolation: five points give order ${order} for ${name}`,
    what: "the slope of the error against the spacing",
    bound: { least: order - 0.3, most: order + 0.3 },
    why:
      "each derivative of a Lagrange polynomial loses one order, which is why order 4 takes six points",
    measure: () =>
      slopeOf(
        FIVE_POINT_SPACINGS,
        fivePointErrors().map((errors) => rootMeanSquare(part(errors, from, to))),
      ),
  })),
  ...[[4, 3.8], [6, 5.6], [8, 7.2]].map(([order, least]): Check => ({
    name: `interpolation: R̂ and Im Ψ̂₂ converge pointwise at order ${order}`,
    what: "the lesser slope of their error norms",
    bound: { least },
    why: "the nominal order, less the scatter of a fit to five spacings",
    measure: () => ({
      ...lowest(fieldConvergence(order).map(({ label, slope }) => [label, slope ?? NaN])),
      plot: { x: "spacing (M)", y: "rms error (dimensionless)", curves: fieldConvergence(order) },
    }),
  })),
];
