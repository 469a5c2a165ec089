/** The fields of a mesh at any points: as they were stored, or with one thing changed. */
import { SamplingError } from "../errors.ts";
import { groupBy } from "../math/arrays.ts";
import { cached } from "../math/memo.ts";
import { isPositiveDefinite, SYM } from "../math/symmetric.ts";
import { formatVector, type Vec3, vectorAt } from "../math/vector.ts";
import { singlePrecisionNoise } from "../data/round_off.ts";
import { componentsOf, type Field, type Fields, mapFields } from "../slice/fields.ts";
import { type Depth, DERIVATIVES, SAMPLE, type Slice } from "../slice/slice.ts";
import { type Expansion, JET, newJets } from "./basis.ts";
import { gradientOf, hessianOf } from "./chain_rule.ts";
import { type Element, ElementMap, type Frame } from "./element.ts";
import { FIELD, FieldStore } from "./field_store.ts";
import { EXACT_STEP, type Location, type Mesh } from "./mesh.ts";

export interface ElementData {
  mesh: Mesh;
  fields: FieldStore;
  /** The lapse and the shift. */
  others: Fields<FieldStore>;
  /** The last locations of each number of points. A search moves the same points again and again. */
  recent: Map<number, Location[]>;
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

/** Newton's last step in a search. The position is good to its square. */
export const ROUGH_STEP = 1e-3;
const MOST_RECENT = 16;

const jets = newJets(FIELD.most);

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
    const { mesh, recent } = this.#data;
    const { dropped, tolerance } = this.#change;
    // A changed map is inverted anew, so the stored one need only choose the element.
    const lastStep = dropped || this.#roundsMap ? ROUGH_STEP : tolerance;
    const before = recent.get(points.length);
    const locations: Location[] = [];
    for (let p = 0; 3 * p < points.length; p++) {
      const point = vectorAt(points, p);
      const location = mesh.locate(point, lastStep, [before?.[p], locations.at(-1)]);
      if (!location) throw this.#data.noData(point);
      locations.push(location);
    }
    if (recent.size >= MOST_RECENT) recent.clear();
    recent.set(points.length, locations);
    return locations;
  }

  get fields(): Fields<Field> {
    return mapFields(
      this.#data.others,
      (store, name) => (points) =>
        this.#evaluate(points, store, componentsOf(name), (expansion, { map, frame }, out) => {
          map.chart.setBasis(frame.place, 0, map.dropped);
          expansion.sum(0, jets);
          out.forEach((_, c) => out[c] = jets[c * JET]);
        }),
    );
  }

  sample(points: Float64Array, depth: Depth): Float64Array {
    return this.#evaluate(points, this.#fields, SAMPLE.size, (expansion, place, out) => {
      interpolate(expansion, place, depth, out);
      requireMetric(out, place.frame.position, place.element);
    });
  }

  /** `write` gives the `size` numbers of one point. */
  #evaluate(
    points: Float64Array,
    store: FieldStore,
    size: number,
    write: (
      expansion: Expansion,
      place: { element: Element; map: ElementMap; frame: Frame },
      out: Float64Array,
    ) => void,
  ): Float64Array {
    const locations = this.locateAll(points);
    const groups = groupBy(locations.keys(), (p) => locations[p].element);
    const fields = store.load(new Set(groups.keys()));
    const out = new Float64Array(locations.length * size);
    // Element by element, so that the coefficients stay in the processor's cache.
    for (const p of [...groups.values()].flat()) {
      const { element, frame: own } = locations[p];
      const map = this.#mapOf(element);
      const frame = map === element.map ? own : map.invert(own.position, own.place, EXACT_STEP);
      if (!frame) throw this.#data.noData(own.position);
      write(
        fields.get(element) as Expansion,
        { element, map, frame },
        out.subarray(p * size, (p + 1) * size),
      );
    }
    return out;
  }

  #rounded(arrays: readonly Float64Array[]): Float64Array[] {
    const copies = arrays.map((values) => values.slice());
    copies.forEach(singlePrecisionNoise(this.#change.rounding ?? 0));
    return copies;
  }

  get #roundsMap(): boolean {
    return this.#change.rounding !== undefined && this.#data.isSingle.coordinates;
  }

  #mapOf(element: Element): ElementMap {
    const { dropped } = this.#change;
    const isRounded = this.#roundsMap;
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
  expansion: Expansion,
  { map, frame }: { map: ElementMap; frame: Frame },
  depth: Depth,
  out: Float64Array,
): void {
  const orders = DERIVATIVES[depth];
  const hasSlopes = expansion.fields.length > FIELD.dMetric;
  const metricOrder = hasSlopes ? 0 : orders.metric;
  map.chart.setBasis(frame.place, metricOrder, map.dropped);
  expansion.sum(metricOrder, jets, FIELD.metric, FIELD.k);
  expansion.sum(orders.k, jets, FIELD.k, orders.metric > 0 ? undefined : FIELD.dMetric);
  const mapJets = metricOrder === 2 ? map.jets(2) : undefined;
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
  const place = `${stored.name}, which contains ${formatVector(point)}`;
  throw Number.isFinite(sum)
    ? new SamplingError(
      "not-positive-definite",
      point,
      `The metric is not positive definite in ${place}`,
    )
    : new SamplingError("not-finite", point, `Found a value that is not finite in ${place}`);
}
