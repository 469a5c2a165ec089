import {
  type Candidate,
  type Comparisons,
  type DataReport,
  type DataSlice,
  type Jump,
  type Order,
  type Rerun,
  USUAL_ORDER,
} from "../data/data_slice.ts";
import { SamplingError } from "../errors.ts";
import { requireWhole } from "../limits.ts";
import { range } from "../math/arrays.ts";
import { cached, once } from "../math/memo.ts";
import { isPositiveDefinite } from "../math/symmetric.ts";
import { formatVector, type Vec3, vec3, vectorAt } from "../math/vector.ts";
import { boundingBox } from "../slice/box.ts";
import { componentsOf, type Field, type Fields, mapFields } from "../slice/fields.ts";
import type { Cell } from "../slice/periodic_cell.ts";
import { singlePrecisionNoise } from "../data/round_off.ts";
import { type Box, type Depth, DERIVATIVES, SAMPLE, type Slice } from "../slice/slice.ts";
import type { Spectrum } from "../sphere/spectrum.ts";
import type { Horizon } from "../surface/horizon.ts";
import type { Shape } from "../surface/shape.ts";
import { exceedsNoise, nThetaToResolveCells } from "./adaptivity.ts";
import { blockCache } from "./block_store.ts";
import { gridComparisons, USUAL_WIDTH } from "./comparisons.ts";
import { CONFORMAL, fromConformal, toConformal } from "./conformal_variables.ts";
import { admValues, type EvolvedVariables, fieldCount } from "./evolved_variables.ts";
import { fieldDecoder, sampleField } from "./field.ts";
import { buildLevels, type Decoder, Hierarchy, type Placement, typicalGap } from "./hierarchy.ts";
import { jumpNear } from "./jump.ts";
import { kinkWarnings } from "./kink.ts";
import { MAX_WIDTH } from "./lagrange.ts";
import type { Patch } from "./patch.ts";
import { findPeaks } from "./peaks.ts";
import { peaksOnce, periodicImages } from "./periodic.ts";
import { interpolate, Stencil } from "./stencil.ts";
import { stencilReport } from "./stencil_report.ts";

export interface GridOptions {
  /** The patches of the lapse and the shift. They are asked for when one is first sampled. */
  fields?: Fields<() => readonly Patch[]>;
  /** Set when the patches hold evolved variables in place of γ_ij and K_ij. */
  variables?: EvolvedVariables;
  /** The precision in which the data were stored; it enters the error estimates. */
  precision?: "single" | "double";
  /** How many roundings to single precision have gone into each value; 1 when absent. */
  roundings?: number;
  /** True when a cell under a finer level does not hold the value at its center. */
  restricts?: boolean;
  /** The faces between which the data repeat. */
  cell?: Cell;
  /** The order where none is asked for; 4 when absent. */
  usualOrder?: Order;
  /** What to call the data in messages. */
  name?: string;
  /** For data that come from a function: its twelve values anywhere, and the data on another lattice. */
  offLattice?: { values(points: Float64Array): Float64Array; slice(): GridSlice };
  /** Told of the stencils that are about to be read, for data that come cheaper in bulk. */
  beforeSampling?(points: Float64Array, width: number): void;
}

/** What the views of one grid share. */
interface Data {
  hierarchy: Hierarchy;
  options: GridOptions;
  fields: Fields<() => Hierarchy>;
}

/** This much noise in the expansion is a sign of a singularity, or of a jump in the data, under the stencil. */
const SPOILED = 1e-2;
/** The narrowest stencil that gives second derivatives. */
const ROUGH_WIDTH = 4;

/** It lies in the kernels' heap, and is filled only after the data under it have been read. */
const stencil = new Stencil();

/** A slice on Cartesian grids, sampled by Lagrange interpolation. Build one with `gridSlice`. */
export class GridSlice implements DataSlice {
  readonly hasJumps = true;
  readonly highestDegree = 48;
  readonly hierarchy: Hierarchy;
  readonly options: GridOptions;
  /** Points of the stencil along each axis. */
  readonly width: number;
  /** The width of the order that was asked for. A view for a surface may have less. */
  readonly #askedWidth: number;
  readonly fields: Fields<Field>;
  readonly #data: Data;
  #rough?: GridSlice;

  constructor(data: Data, width: number, askedWidth = width) {
    requireWhole("the stencil's width", width, 2, MAX_WIDTH);
    this.#data = data;
    this.hierarchy = data.hierarchy;
    this.options = data.options;
    this.fields = mapFields(data.fields, (own) => (points) => sampleField(own(), points, width));
    this.width = width;
    this.#askedWidth = askedWidth;
  }

  /** The same data under another stencil. */
  withWidth(width: number): GridSlice {
    return new GridSlice(this.#data, width);
  }

  atOrder(order: Order = this.options.usualOrder ?? USUAL_ORDER): GridSlice {
    return this.withWidth(order + 2);
  }

  /** The cheapest stencil also reaches least far toward a singularity. */
  rough(spacing = 0): GridSlice {
    const hierarchy = this.hierarchy.coarsened(spacing);
    if (hierarchy) return new GridSlice({ ...this.#data, hierarchy }, ROUGH_WIDTH);
    return this.#rough ??= this.withWidth(ROUGH_WIDTH);
  }

  /** The own stencil, unless that is spoiled and a narrower one has half the noise. */
  viewFor(noiseIn: (view: Slice) => number): GridSlice {
    let best = this.width;
    let least = noiseIn(this);
    for (let width = this.width - 1; width >= ROUGH_WIDTH && least > SPOILED; width--) {
      const noise = noiseIn(this.withWidth(width));
      if (noise < least / 2) [best, least] = [width, noise];
    }
    return new GridSlice(this.#data, best, this.#askedWidth);
  }

  finestSpacing(): Vec3 {
    return this.hierarchy.levels[0].spacing;
  }

  candidates(_box: Box, field: "metric" | "curvature"): Candidate[] {
    const find = (within?: Box): Candidate[] =>
      findPeaks(this.hierarchy.levels, field, { ...this.options, within });
    return cached(
      this.hierarchy.peaks,
      field,
      () => this.cell.length > 0 ? peaksOnce(this.cell, find) : find(),
    );
  }

  requireData(points: Float64Array): void {
    this.#placeAgain(points);
  }

  needsMoreDegrees(shape: Shape, lmax: number, spectrum: Spectrum): boolean {
    return exceedsNoise(this, shape, lmax, spectrum);
  }

  leastNTheta(shape: Shape): number {
    return nThetaToResolveCells(this.hierarchy, this.width, shape);
  }

  comparisons<R extends Rerun>(
    horizon: Horizon,
    rerun: (view: Slice, mayRefine?: boolean) => R | undefined,
  ): Comparisons<R> {
    return gridComparisons(this, horizon, rerun);
  }

  report(horizon: Horizon, areaError: number): DataReport {
    const widths = { width: this.width, askedWidth: this.#askedWidth };
    const places = this.#placeAgain(horizon.positions);
    const { resolution, warnings } = stencilReport(places, horizon, { ...widths, areaError });
    return { resolution, warnings: [...warnings, ...kinkWarnings(this, horizon, areaError)] };
  }

  jumpNear(surface: Shape, horizons: readonly Shape[]): Jump | undefined {
    const data = { levels: this.hierarchy.levels, variables: this.options.variables };
    return jumpNear(data, { surface, horizons, width: this.width });
  }

  /** The data as another rounding to single precision might have left them. */
  withRoundOff(seed: number): GridSlice {
    const { hierarchy, options, fields } = this.#data;
    const addNoise = singlePrecisionNoise(seed, options.roundings);
    return new GridSlice({
      options,
      hierarchy: hierarchy.changed(addNoise),
      fields: mapFields(fields, (own) => once(() => own().changed(addNoise))),
    }, this.width);
  }

  /** The coordinates that the usable points span. */
  get bounds(): Box {
    return boundingBox(this.hierarchy.levels.map((level) => ({
      lo: level.positionOf(level.bounds.lo),
      hi: level.positionOf(level.bounds.hi),
    })));
  }

  get cell(): Cell {
    return this.options.cell ?? [];
  }

  /** The grid points that serve a position. */
  place(point: Vec3): Placement {
    const placement = this.hierarchy.placeClear(point, this.width);
    if (placement) return placement;
    throw this.#fault(point);
  }

  /** As `place`, on a surface that has been sampled. It reads no data unless that met excised points. */
  #placeAgain(points: Float64Array): Placement[] {
    return range(0, points.length / 3 - 1).map((p) => {
      const point = vectorAt(points, p);
      const usual = this.hierarchy.hasExcised ? undefined : this.hierarchy.place(point, this.width);
      return usual ?? this.place(point);
    });
  }

  sample(points: Float64Array, depth: Depth): Float64Array {
    this.options.beforeSampling?.(points, this.width);
    const out = new Float64Array(points.length / 3 * SAMPLE.size);
    const gap = typicalGap(points);
    const order = DERIVATIVES[depth].metric;
    const serves = (placement: Placement, at: number): boolean => {
      this.hierarchy.load(placement, stencil, gap);
      interpolate(stencil, order);
      fromConformal(stencil.jets, out, at);
      return isPositiveDefinite(out, at + SAMPLE.metric);
    };
    for (let p = 0, at = 0; at < out.length; p++, at += SAMPLE.size) {
      // Excised points are rare, so they are looked for only when the usual stencil fails.
      const point = vectorAt(points, p);
      const usual = this.hierarchy.place(point, this.width);
      if (usual && serves(usual, at)) continue;
      if (usual) this.hierarchy.hasExcised = true;
      if (!serves(this.place(point), at)) throw this.#fault(point);
    }
    return out;
  }

  /** Why there is no sample at a position, with the grid point and the file at fault. */
  #fault(point: Vec3): SamplingError {
    const { width, options: { name = "the slice", variables } } = this;
    const placement = this.hierarchy.place(point, width);
    const position = formatVector(point);
    if (!placement) {
      const [lo, hi] = [this.bounds.lo, this.bounds.hi].map((corner) => formatVector(corner));
      const message = `The surface leaves the grid of ${name}: no stencil of ${width} points ` +
        `surrounds ${position}, and the usable data span ${lo} to ${hi}`;
      return new SamplingError("no-data", point, message);
    }
    const { level, box } = placement;
    const stored = level.read(box, 1);
    const where = (n: number, field = 0): string => {
      const index = vec3((i) => box.lo[i] + Math.floor(n / width ** i) % width);
      return `at the grid point ${formatVector(level.positionOf(index))} of ` +
        `${level.sourceOf(index, field) ?? name}, under the surface's stencil`;
    };
    const bad = stored.findIndex((value) => !Number.isFinite(value));
    if (bad >= 0) {
      const place = where(Math.floor(bad / level.fields), bad % level.fields);
      return new SamplingError("not-finite", point, `Found ${stored[bad]} ${place}`);
    }
    const adm = admValues(stored, variables);
    const indefinite = adm.findIndex((_, at) => at % 12 === 0 && !isPositiveDefinite(adm, at));
    if (indefinite >= 0) {
      const message = `The metric is not positive definite ${where(indefinite / 12)}`;
      return new SamplingError("not-positive-definite", point, message);
    }
    const message = `The metric interpolated from ${name} is not positive definite at ` +
      `${position}: a singularity lies within the stencil`;
    return new SamplingError("singular", point, message);
  }
}

/** A slice from patches of any number of levels, with the stencil of the default order. */
export function gridSlice(patches: readonly Patch[], options: GridOptions = {}): GridSlice {
  // Most likely the slice before is done with, and its memory serves again.
  blockCache.clear();
  const { cell = [], variables, restricts } = options;
  const hierarchyOf = (own: readonly Patch[], count: number, decoder: Decoder): Hierarchy => {
    const stored = buildLevels(own, count);
    const images = cell.length > 0 ? periodicImages(stored, cell) : undefined;
    return new Hierarchy(
      images ? buildLevels([...own, ...images], count) : stored,
      decoder,
      restricts,
    );
  };
  const hierarchy = hierarchyOf(
    patches,
    fieldCount(variables),
    {
      fields: CONFORMAL.size,
      decode: (stored, out, room) => toConformal(admValues(stored, variables, room), out),
    },
  );
  const fields = mapFields(
    options.fields,
    (own, name) =>
      once(() => hierarchyOf(own(), componentsOf(name), fieldDecoder(componentsOf(name)))),
  );
  return new GridSlice({ hierarchy, options, fields }, USUAL_WIDTH);
}
