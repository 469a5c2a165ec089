import {
  type Candidate,
  type Comparison,
  type Comparisons,
  type DataReport,
  type DataSlice,
  type Order,
  type Rerun,
  USUAL_ORDER,
} from "../data/data_slice.ts";
import { SamplingError } from "../errors.ts";
import { cached, once } from "../math/memo.ts";
import { formatVector, type Vec3 } from "../math/vector.ts";
import { type Field, type Fields, mapFields } from "../slice/fields.ts";
import type { Warning } from "../warnings.ts";
import { roundOffComparisons } from "../data/round_off.ts";
import type { Box, Depth, Slice } from "../slice/slice.ts";
import { underResolved } from "../data/under_resolved.ts";
import { isTruncated, type Spectrum } from "../sphere/spectrum.ts";
import type { Horizon } from "../surface/horizon.ts";
import { meanRadius, radialGap, type Shape } from "../surface/shape.ts";
import { type Boundary, boundaryOf } from "./boundary.ts";
import type { StoredElement } from "./element.ts";
import { type ElementData, ElementView, ROUGH_STEP } from "./element_view.ts";
import { type FieldReader, FieldStore } from "./field_store.ts";
import { Mesh, SEAM } from "./mesh.ts";
import { findPeaks } from "./peaks.ts";

export interface ElementOptions {
  /** The lapse and the shift, as their components. */
  fields?: Fields<FieldReader>;
  /** What was stored in single precision; it enters the error estimates. */
  isSingle?: ElementData["isSingle"];
  /** What to call the data in messages. */
  name?: string;
}

/** What all the views of one slice share. */
interface Shared extends ElementData {
  /** The finest spacing in each box that was asked for. */
  finest: Map<string, number>;
  /** A search passes through many elements, which must not displace those under a horizon. */
  passing: FieldStore;
  boundary(): Boundary;
  peaks(field: "metric" | "curvature"): Candidate[];
}

/** What may be left out of a dimensionless field. An integral then errs by far less, and a run by more. */
const TOLERANCE = 1e-6;
/** Below this degree, a remainder this large is not taken for the noise of the interpolation. */
const NO_NOISE = 1e-2;
const NOISY_DEGREE = 24;

/** The numbers that are kept for a search. */
const PASSING = 1e6;

const NO_ORDER: Warning = {
  code: "input",
  message: "The order that was asked for has no effect: each element has its own polynomials",
};

/**
 * The factors of the changes without one mode and without two, from what each does to R̂. The error
 * lies in the first mode that is absent: that is larger where the modes fall slowly, and where they
 * are too large to have begun to fall. `validate --filter elements` calibrates this.
 */
function factorsOf(one = Infinity, two = Infinity): [number, number] {
  return [Math.min(1.5, Math.max(0.4, 2 * one / two || 0)), Math.min(0.2, 0.06 + two)];
}

/** A slice on spectral elements. Build one with `elementSlice`. */
export class ElementSlice implements DataSlice {
  readonly hasJumps = true;
  readonly highestDegree = 48;
  readonly #data: Shared;
  readonly #view: ElementView;
  readonly #notes: readonly Warning[];
  #rough?: ElementSlice;

  constructor(data: Shared, tolerance?: number, notes: readonly Warning[] = []) {
    this.#data = data;
    this.#view = new ElementView(tolerance ? { ...data, fields: data.passing } : data, {
      tolerance,
    });
    this.#notes = notes;
  }

  get bounds(): Box {
    return this.#data.mesh.bounds;
  }

  /** A point on the rim of each hole in the mesh that is no excision. */
  get gaps(): Vec3[] {
    return this.#data.boundary().gaps;
  }

  get fields(): Fields<Field> {
    return this.#view.fields;
  }

  sample(points: Float64Array, depth: Depth): Float64Array {
    return this.#view.sample(points, depth);
  }

  atOrder(order: Order = USUAL_ORDER): ElementSlice {
    return order === USUAL_ORDER ? this : new ElementSlice(this.#data, undefined, [NO_ORDER]);
  }

  rough(): ElementSlice {
    return this.#rough ??= new ElementSlice(this.#data, ROUGH_STEP);
  }

  viewFor(): ElementSlice {
    return this;
  }

  finestSpacing(box: Box): Vec3 {
    const { mesh, finest } = this.#data;
    const least = cached(finest, `${box.lo} ${box.hi}`, () => {
      const within = mesh.meeting(box);
      return (within.length > 0 ? within : mesh.elements)
        .reduce((step, { spacings }) => Math.min(step, Math.max(...spacings)), Infinity);
    });
    return [least, least, least];
  }

  /** The excisions, the largest first. Only a mesh without any is read whole, for its peaks. */
  candidates(_box: Box, field: "metric" | "curvature"): Candidate[] {
    const { excisions } = this.#data.boundary();
    if (excisions.length === 0) return this.#data.peaks(field);
    return excisions.toSorted((a, b) => meanRadius(b.shape) - meanRadius(a.shape))
      .map(({ shape, spacing }) => ({
        position: shape.center,
        height: Number.MAX_VALUE,
        spacing,
        atEdge: false,
        excision: shape,
      }));
  }

  requireData(points: Float64Array): void {
    new ElementView(this.#data, { tolerance: ROUGH_STEP }).locateAll(points);
  }

  /** The jumps at the faces make the spectrum level off, and there the degree stops. */
  needsMoreDegrees(_shape: Shape, lmax: number, spectrum: Spectrum): boolean {
    return isTruncated(spectrum, TOLERANCE) ||
      (spectrum.remainder >= NO_NOISE && lmax < NOISY_DEGREE);
  }

  leastNTheta(): number {
    return 0;
  }

  /** Either change alone can be small by chance, as when a field is even about an element's middle. */
  comparisons<R extends Rerun>(
    _horizon: Horizon,
    rerunOn: (view: Slice) => R | undefined,
  ): Comparisons<R> {
    const data = this.#data;
    const [one, two] = [1, 2].map((dropped) => rerunOn(new ElementView(data, { dropped })));
    const factors = factorsOf(one?.ricciChange, two?.ricciChange);
    const made = [one, two].flatMap((rerun, k): Comparison<R>[] =>
      rerun ? [{ source: "highest modes", factor: factors[k], rerun }] : []
    );
    const missing = made.length < 2 ? ["the elements' highest modes"] : [];
    if (!data.isSingle.fields && !data.isSingle.coordinates) return { made, missing };
    const roundings = roundOffComparisons((rounding) =>
      rerunOn(new ElementView(data, { rounding }))
    );
    if (roundings.length === 0) missing.push("the rounding");
    return { made: [...made, ...roundings], missing };
  }

  report(horizon: Horizon, areaError: number): DataReport {
    const locations = new ElementView(this.#data, { tolerance: ROUGH_STEP })
      .locateAll(horizon.positions);
    const warnings = [...this.#notes, ...underResolved(horizon, areaError)];
    const outside = locations.filter(({ excess }) => excess > 2 * SEAM).length;
    if (outside > 0) {
      warnings.push({
        code: "near-boundary",
        message: `${Math.ceil(100 * outside / locations.length)}% of the surface lies just ` +
          "beyond the elements, whose polynomials are continued there",
      });
    }
    return { resolution: {}, warnings };
  }
}

/** A slice from elements, whose fields are read only where it is sampled. */
export function elementSlice(
  stored: readonly StoredElement[],
  read: FieldReader,
  { isSingle = { coordinates: false, fields: false }, name = "the slice", fields }: ElementOptions =
    {},
): ElementSlice {
  const mesh = new Mesh(stored);
  const boundary = once(() => boundaryOf(mesh));
  const peaks = new Map<string, Candidate[]>();
  const noData = (point: Vec3): SamplingError => {
    const isExcised = boundary().excisions.some(({ shape }) => radialGap(shape)(point) < 0);
    const message = isExcised
      ? `The surface enters an excision of ${name}, at ${formatVector(point)}`
      : `The surface leaves the elements of ${name}: none that can be used contains ${
        formatVector(point)
      }`;
    return new SamplingError("no-data", point, message);
  };
  return new ElementSlice({
    mesh,
    fields: new FieldStore(read),
    others: mapFields(fields, (own) => new FieldStore(own)),
    passing: new FieldStore(read, PASSING),
    recent: new Map(),
    isSingle,
    noData,
    finest: new Map(),
    boundary,
    peaks: (field) => cached(peaks, field, () => findPeaks(mesh, read, field)),
  });
}
