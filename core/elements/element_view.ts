/** The fields of a mesh at any points: as they were stored, or with one thing changed. */
import { SamplingError } from "../errors.ts";
import { cached } from "../math/memo.ts";
import { isPositiveDefinite, SYM } from "../math/symmetric.ts";
import { formatVector, type Vec3, vectorAt } from "../math/vector.ts";
import { singlePrecisionNoise } from "../slice/round_off.ts";
import { type Depth, DERIVATIVES, SAMPLE, type Slice } from "../slice/slice.ts";
import { JET, type Order, sumThree } from "./basis.ts";
import { gradientOf, hessianOf } from "./chain_rule.ts";
import { type Element, ElementMap, type Frame } from "./element.ts";
import { FIELD, FieldStore } from "./field_store.ts";
import { EXACT_STEP, type Location, type Mesh } from "./mesh.ts";

export interface ElementData {
  mesh: Mesh;
  fields: FieldStore;
  /** What was stored in single precision. */
  isSingle: { coordinates: boolean; fields: boolean };
  /** Why there are no data at a point. */
  noData(point: Vec3): SamplingError;
}

export interface Change {
  /** The highest modes to leave out on each axis, of the fields and of the coordinates. */
  dropped?: number;
  /** The seed of another rounding, for what was stored in single precision. */
  rounding?: number;
  /** A last step of Newton's method that is good enough. */
  tolerance?: number;
}

const jets = new Float64Array(FIELD.most * JET);

export class ElementView implements Slice {
  readonly #data: ElementData;
  readonly #change: Change;
  readonly #fields: FieldStore;
  readonly #maps = new Map<Element, ElementMap>();

  constructor(data: ElementData, change: Change = {}) {
    this.#data = data;
    this.#change = change;
    this.#fields = change.rounding === undefined || !data.isSingle.fields
      ? data.fields
      : new FieldStore((indices) => data.fields.read(indices).map((all) => this.#rounded(all)));
  }

  /** Throws a `SamplingError` for the first point that no element holds. */
  locateAll(points: Float64Array): Location[] {
    const locations: Location[] = [];
    for (let p = 0; 3 * p < points.length; p++) {
      const point = vectorAt(points, p);
      const likely = locations[p - 1]?.element;
      const location = this.#data.mesh.locate(point, this.#change.tolerance, likely);
      if (!location) throw this.#data.noData(point);
      locations.push(location);
    }
    return locations;
  }

  sample(points: Float64Array, depth: Depth): Float64Array {
    const locations = this.locateAll(points);
    const fields = this.#fields.load(new Set(locations.map(({ element }) => element)));
    const out = new Float64Array(locations.length * SAMPLE.size);
    locations.forEach(({ element, frame: own }, p) => {
      const map = this.#mapOf(element);
      const frame = map === element.map ? own : map.invert(own.position, own.place, EXACT_STEP);
      if (!frame) throw this.#data.noData(own.position);
      const sample = out.subarray(p * SAMPLE.size, (p + 1) * SAMPLE.size);
      interpolate(fields.get(element) ?? [], { map, frame }, depth, sample);
      requireMetric(sample, own.position, element);
    });
    return out;
  }

  #rounded(arrays: readonly Float64Array[]): Float64Array[] {
    const copies = arrays.map((values) => values.slice());
    copies.forEach(singlePrecisionNoise(this.#change.rounding ?? 0));
    return copies;
  }

  #mapOf(element: Element): ElementMap {
    const { dropped, rounding } = this.#change;
    const isRounded = rounding !== undefined && this.#data.isSingle.coordinates;
    if (!dropped && !isRounded) return element.map;
    return cached(this.#maps, element, () => {
      const coefficients = isRounded
        ? this.#rounded(element.stored.coordinates).map((x) => element.chart.expand(x))
        : element.map.coefficients;
      return new ElementMap(element.chart, coefficients, dropped);
    });
  }
}

/** Where ∂γ was saved it is differentiated once, which loses fewer digits than γ twice. */
function interpolate(
  fields: readonly Float64Array[],
  { map, frame }: { map: ElementMap; frame: Frame },
  depth: Depth,
  out: Float64Array,
): void {
  const orders = DERIVATIVES[depth];
  const hasSlopes = fields.length > FIELD.dMetric;
  const metricOrder = hasSlopes ? 0 : orders.metric;
  const basis = map.chart.basisAt(frame.place, orders.metric, map.dropped);
  const sum = (first: number, end: number, order: Order): void => {
    for (let field = first; field < end; field += 3) sumThree(fields, field, basis, order, jets);
  };
  sum(FIELD.metric, FIELD.k, metricOrder);
  sum(FIELD.k, FIELD.dMetric, orders.k);
  if (hasSlopes && orders.metric > 0) sum(FIELD.dMetric, FIELD.most, orders.k);
  const mapJets = metricOrder === 2 ? map.jetsAt(frame.place, 2) : undefined;
  const store = (parts: Float64Array, at: number): void => {
    for (let k = 0; k < parts.length; k++) out[at + 6 * k] = parts[k];
  };
  for (let ij = 0; ij < 6; ij++) {
    const metric = (FIELD.metric + ij) * JET;
    const k = (FIELD.k + ij) * JET;
    out[SAMPLE.metric + ij] = jets[metric];
    out[SAMPLE.k + ij] = jets[k];
    if (orders.k > 0) store(gradientOf(jets, k, frame), SAMPLE.dK + ij);
    if (metricOrder > 0) store(gradientOf(jets, metric, frame), SAMPLE.dMetric + ij);
    if (mapJets) store(hessianOf(jets, metric, frame, mapJets), SAMPLE.ddMetric + ij);
    for (let a = 0; a < 3 && orders.metric > metricOrder; a++) {
      const slope = (FIELD.dMetric + 6 * a + ij) * JET;
      out[SAMPLE.dMetric + 6 * a + ij] = jets[slope];
      if (orders.metric < 2) continue;
      gradientOf(jets, slope, frame).forEach((bend, b) => {
        out[SAMPLE.ddMetric + 6 * SYM[3 * a + b] + ij] += a === b ? bend : bend / 2;
      });
    }
  }
}

function requireMetric(sample: Float64Array, point: Vec3, { stored }: Element): void {
  let sum = 0;
  for (let k = 0; k < sample.length; k++) sum += sample[k];
  if (Number.isFinite(sum) && isPositiveDefinite(sample, SAMPLE.metric)) return;
  const place = `${stored.name}, which holds ${formatVector(point)}`;
  throw Number.isFinite(sum)
    ? new SamplingError(
      "not-positive-definite",
      point,
      `The metric is not positive definite in ${place}`,
    )
    : new SamplingError("not-finite", point, `Found a value that is not finite in ${place}`);
}
