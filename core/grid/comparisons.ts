/** The other views of a grid whose differences give the error estimates: other stencils, and other roundings. */
import { orFault, SamplingError } from "../errors.ts";
import { addInto, rootMeanSquare, sumOver, tabulate } from "../math/arrays.ts";
import type { Comparison, Comparisons, Rerun } from "../data/data_slice.ts";
import { roundOffComparisons } from "../data/round_off.ts";
import { SAMPLE, type Slice } from "../slice/slice.ts";
import { gaussGrid } from "../sphere/grid.ts";
import { type Horizon, surfaceFields } from "../surface/horizon.ts";
import { positionsOf, radiusJet, type Shape } from "../surface/shape.ts";
import { rangeOfCells } from "./adaptivity.ts";
import type { Hierarchy } from "./hierarchy.ts";
import { valuesOf } from "./patch.ts";

/** Each difference is multiplied by its factor; `validate --filter "error estimates"` calibrates them. */
const FACTORS = { stencil: 2.5, narrowerStencil: 1.3 };
/** A wider stencil may be no better where it changes R̂ by this much, or multiplies its noise so. */
const COARSE = 3e-3;
const NOISIER = 1.5;
/** The narrower stencil counts less once its change is this many times the wider one's. */
const FAR_LARGER = 3;
/** Rounding needs no reruns where it changes the fields by less than this share of what the stencil does. */
const MINOR = 1;
export const USUAL_WIDTH = 6;

interface Grid extends Slice {
  hierarchy: Hierarchy;
  width: number;
  options: {
    precision?: "single" | "double";
    offLattice?: { values(points: Float64Array): Float64Array; slice(): Grid };
  };
  withWidth(width: number): Slice;
  withRoundOff(seed: number): Slice;
}

export function gridComparisons<R extends Rerun>(
  grid: Grid,
  horizon: Horizon,
  rerunOn: (view: Slice, mayRefine?: boolean) => R | undefined,
): Comparisons<R> {
  const stencils = [
    ...otherStencils(grid, horizon, rerunOn),
    ...usualStencil(grid, horizon, rerunOn),
    ...otherLattice(grid, horizon, rerunOn),
  ];
  const missing = stencils.length === 0 ? ["the stencil"] : [];
  if (grid.options.precision !== "single") return { made: stencils, missing };
  // Where rounding matters little, it widens the stencil's share of the error. Else it takes reruns.
  const share = orFault(() => roundOffShare(grid, horizon.shape));
  if (stencils.length > 0 && !(share instanceof SamplingError) && share < MINOR) {
    const made = stencils.map((one) => ({ ...one, factor: one.factor * Math.hypot(1, share) }));
    return { made, missing };
  }
  const roundings = roundOffComparisons((seed) => rerunOn(grid.withRoundOff(seed)));
  return { made: [...stencils, ...roundings], missing };
}

/** The next order, or the nearest stencil that fits. Where that may be no better, a narrower one too. */
function otherStencils<R extends Rerun>(
  grid: Grid,
  horizon: Horizon,
  rerunOn: (view: Slice, mayRefine?: boolean) => R | undefined,
): Comparison<R>[] {
  const made: Comparison<R>[] = [];
  for (const change of [2, -2, 1, -1]) {
    const rerun = rerunOn(grid.withWidth(grid.width + change), change === 2);
    if (!rerun) continue;
    // Where the wider stencil shows a far smaller change, the own is that much better than the narrower.
    const gain = (made[0]?.rerun.ricciChange ?? Infinity) / rerun.ricciChange;
    const factor = change === -2
      ? FACTORS.narrowerStencil * Math.min(1, FAR_LARGER * gain)
      : FACTORS.stencil;
    made.push({ source: "stencil", factor, rerun });
    const isBetter = rerun.ricciChange < COARSE &&
      rerun.horizon.noise.ricci < NOISIER * horizon.noise.ricci;
    if (isBetter || change !== 2) break;
  }
  return made;
}

/**
 * Stencils that reach the middle of the hole all miss the same detail, and agree with each other
 * better than with the truth. So a high order is then trusted no further than the usual one.
 */
function usualStencil<R extends Rerun>(
  grid: Grid,
  { shape }: Horizon,
  rerunOn: (view: Slice) => R | undefined,
): Comparison<R>[] {
  if (grid.width <= USUAL_WIDTH) return [];
  const [fewest] = rangeOfCells(grid.hierarchy, shape, grid.width);
  if (fewest > grid.width / 2 + 1) return [];
  const rerun = rerunOn(grid.withWidth(USUAL_WIDTH));
  return rerun ? [{ source: "stencil", factor: FACTORS.narrowerStencil, rerun }] : [];
}

/**
 * A function that interpolates a table errs alike at all points of a lattice that fits the table's, and
 * so seems smooth. Between them it then differs from our interpolation by far more than a stencil does.
 */
function otherLattice<R extends Rerun>(
  grid: Grid,
  { shape }: Horizon,
  rerunOn: (view: Slice) => R | undefined,
): Comparison<R>[] {
  const { offLattice, precision } = grid.options;
  if (!offLattice) return [];
  const points = positionsOf(shape, gaussGrid(5));
  const views = orFault(() =>
    [0, 2].map((more) => valuesOf(grid.withWidth(grid.width + more).sample(points, "values")))
  );
  if (views instanceof SamplingError) return [];
  const [own, wider] = views;
  // The relative differences of γ_ij and of K_ij.
  const [rough, usual] = [offLattice.values(points), wider].map((other) =>
    [0, 1].map((tensor) => {
      const part = (all: Float64Array): Float64Array =>
        all.filter((_, k) => Math.floor(k % 12 / 6) === tensor);
      return rootMeanSquare(addInto(part(other), part(own), -1)) / rootMeanSquare(part(own)) || 0;
    })
  );
  if (!(rough[0] > 3 * usual[0] + (precision === "single" ? 1e-6 : 1e-12))) return [];
  // Linear interpolation also errs in the mean, by a few times its scatter, and so on any lattice.
  const [ofMetric, ofK] = [1 + rough[0], 1 + rough[0] + Math.min(rough[1], 10 * rough[0])];
  const biased: Slice = {
    fields: grid.fields,
    sample: (at, depth) =>
      grid.sample(at, depth).map((x, k) => x * (k % SAMPLE.size < SAMPLE.k ? ofMetric : ofK)),
  };
  return [offLattice.slice().withWidth(grid.width), biased].flatMap((view) => {
    const rerun = rerunOn(view);
    return rerun ? { source: "function's lattice", factor: FACTORS.stencil, rerun } : [];
  });
}

/**
 * What another rounding does to the highest derivatives of γ_ij or K_ij, over what a wider stencil does.
 * The ratio is taken point by point, since on a finer level rounding may prevail. An integral gains at
 * least as much on rounding, which is white noise, as on the stencil's error. Im Ψ₂ is compared as
 * well: at low spin the stencil's error nearly cancels in it, and rounding does not.
 */
function roundOffShare(slice: Grid, shape: Shape): number {
  const grid = gaussGrid(5);
  const radius = radiusJet(shape, grid, 2);
  const points = positionsOf(shape, grid, radius[0]);
  const views = [slice, slice.withRoundOff(0), slice.withWidth(slice.width + 2)];
  const [own, rounded, wider] = views.map((view) => view.sample(points, "curvature"));
  const shareIn = (first: number, count: number): number =>
    rootMeanSquare(tabulate(grid.size, (p) => {
      const at = p * SAMPLE.size + first;
      const change = (other: Float64Array): number =>
        Math.sqrt(sumOver(count, (k) => (other[at + k] - own[at + k]) ** 2));
      return change(rounded) && change(rounded) / change(wider);
    }));
  const [imPsi2, ...others] = [own, rounded, wider].map((samples) =>
    surfaceFields(grid, radius, samples).psi[2].im
  );
  const [byRounding, byStencil] = others.map((other) => rootMeanSquare(addInto(other, imPsi2, -1)));
  return Math.max(
    shareIn(SAMPLE.ddMetric, 36),
    shareIn(SAMPLE.dK, 18),
    byRounding && byRounding / byStencil,
  );
}
