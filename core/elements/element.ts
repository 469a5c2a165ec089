/** One element, and the map x(ξ) that its stored coordinates define. */
import { InputError } from "../errors.ts";
import { sumOver } from "../math/arrays.ts";
import { cached } from "../math/memo.ts";
import { cross, distance, dot, norm, scale, subtract, type Vec3, vec3 } from "../math/vector.ts";
import type { Box } from "../slice/slice.ts";
import type { Nodes } from "./axis.ts";
import { type Derivatives, Expansion, JET, newJets } from "./basis.ts";
import { BrickChart } from "./brick_chart.ts";
import { type Chart, REACH } from "./chart.ts";
import { ShellChart } from "./shell_chart.ts";

/** An element as a code saved it. Point (i, j, k) is number i + n₀ (j + n₁ k). */
export interface StoredElement {
  /** What to call it in messages, with its file. */
  name: string;
  extents: Vec3;
  /** For each axis. A harmonic shell names only its radial one, and has the extents (n, L + 1, 2L + 1). */
  nodes: readonly Nodes[];
  /** x, y and z at every point. */
  coordinates: readonly Float64Array[];
}

/** The map at one place. */
export interface Frame {
  place: Vec3;
  position: Vec3;
  /** The gradients of the logical coordinates, ∂ξ^a/∂x^i. */
  gradients: readonly [Vec3, Vec3, Vec3];
  /** |det ∂x/∂ξ| */
  volume: number;
}

/** A curved face bulges beyond its points, by less than this share of their box. */
const BULGE = 0.08;
/** A map whose highest mode exceeds this share of the element's size is no polynomial. */
const ROUGH_MAP = 1e-2;
const MOST_STEPS = 12;

const charts = new Map<string, Chart>();
const jets = newJets(3);

/** As `extent`, which is several times slower for meeting lists of every kind. A NaN spoils it. */
function rangeOf(values: Float64Array): [number, number] {
  let least = Infinity;
  let greatest = -Infinity;
  let sum = 0;
  for (let p = 0; p < values.length; p++) {
    const value = values[p];
    if (value < least) least = value;
    if (value > greatest) greatest = value;
    sum += value;
  }
  return Number.isNaN(sum) ? [NaN, NaN] : [least, greatest];
}

export function chartOf({ nodes, extents }: Pick<StoredElement, "nodes" | "extents">): Chart {
  return cached(
    charts,
    `${nodes} ${extents}`,
    () => nodes.length === 1 ? new ShellChart(nodes[0], extents) : new BrickChart(nodes, extents),
  );
}

/** The map x(ξ), perhaps without its highest modes. */
export class ElementMap {
  readonly chart: Chart;
  readonly coefficients: readonly Float64Array[];
  readonly dropped: number;
  readonly #expansion: Expansion;

  constructor(chart: Chart, coefficients: readonly Float64Array[], dropped = 0) {
    this.chart = chart;
    this.coefficients = coefficients;
    this.dropped = dropped;
    this.#expansion = new Expansion(coefficients);
  }

  /** The jets of x, y and z in the basis that is set. They hold until the next call on any map. */
  jets(order: Derivatives): Float64Array {
    this.#expansion.sum(order, jets);
    return jets;
  }

  frameAt(place: Vec3): Frame {
    this.chart.setBasis(place, 1, this.dropped);
    this.jets(1);
    const part = (k: number): Vec3 => [jets[k], jets[JET + k], jets[2 * JET + k]];
    const [a, b, c] = [part(1), part(2), part(3)];
    const volume = dot(a, cross(b, c));
    const dual = (u: Vec3, v: Vec3): Vec3 => scale(cross(u, v), 1 / volume);
    return {
      place,
      position: part(0),
      gradients: [dual(b, c), dual(c, a), dual(a, b)],
      volume: Math.abs(volume),
    };
  }

  /** Solves x(ξ) = point by Newton's method, until a step is below the tolerance. */
  invert(point: Vec3, start: Vec3, tolerance: number): Frame | undefined {
    let place = this.chart.moved(start, [0, 0, 0]);
    for (let steps = 0, escapes = 0; steps < MOST_STEPS && escapes < 3; steps++) {
      const frame = this.frameAt(place);
      const step = stepTo(point, frame);
      const next = this.chart.moved(place, step);
      if (norm(step) < tolerance) {
        // Near a shell's pole, the least step turns the directions of the derivatives.
        const hasTurned = distance(next, place) > 4 * tolerance;
        const { gradients, volume } = hasTurned ? this.frameAt(next) : frame;
        return { place: next, position: point, gradients, volume };
      }
      place = next;
      if (!(this.chart.excess(place) + 1 < REACH)) escapes++;
    }
    return undefined;
  }
}

/** The step in ξ that leads from a frame to a point, to first order. */
export function stepTo(point: Vec3, { position, gradients }: Frame): Vec3 {
  const miss = subtract(point, position);
  return [dot(gradients[0], miss), dot(gradients[1], miss), dot(gradients[2], miss)];
}

export class Element {
  /** Its place in the list of the stored ones. */
  readonly index: number;
  readonly stored: StoredElement;
  readonly chart: Chart;
  /** Holds its points. */
  readonly span: Box;
  /** Holds all of it. */
  readonly box: Box;
  #map?: ElementMap;
  #spacings?: Vec3;

  constructor(stored: StoredElement, index: number) {
    this.index = index;
    this.stored = stored;
    this.chart = chartOf(stored);
    const ranges = stored.coordinates.map(rangeOf);
    if (!ranges.flat().every(Number.isFinite)) {
      throw new InputError(`Cannot use ${stored.name}: its coordinates are not finite`);
    }
    const [lo, hi] = [0, 1].map((end) => vec3((i) => ranges[i][end]));
    // Gauss points stop short of the faces.
    const shortfall = Math.max(...this.chart.axes.map(({ nodes }) => -1 / nodes[0] - 1));
    const margin = vec3((i) => (BULGE + shortfall) * (hi[i] - lo[i]) + 0.02 * distance(lo, hi));
    this.span = { lo, hi };
    this.box = { lo: subtract(lo, margin), hi: vec3((i) => hi[i] + margin[i]) };
  }

  get map(): ElementMap {
    const { chart, stored } = this;
    return this.#map ??= new ElementMap(chart, stored.coordinates.map((x) => chart.expand(x)));
  }

  /** The mean distance between its points, along each axis. */
  get spacings(): Vec3 {
    return this.#spacings ??= vec3((axis) => {
      const line = this.#middleLine(axis);
      return sumOver(line.length - 1, (i) => distance(line[i], line[i + 1])) / (line.length - 1);
    });
  }

  /** False where the interpolant folds or is far from converged, as in a shell that is linear in 1/r. */
  get isRegular(): boolean {
    const size = distance(this.span.lo, this.span.hi);
    return this.chart.axes.every((axis, a) => {
      const line = this.#middleLine(a);
      const n = line.length;
      const sum = (weights: Float64Array, from = 0): Vec3 =>
        vec3((c) => sumOver(n, (i) => weights[from + i] * line[i][c]));
      if (axis.width < n) return true;
      // A quarter of a circle needs four points' modes, so those say nothing of convergence.
      if (n > 4 && norm(sum(axis.toModes, n * (n - 1))) > ROUGH_MAP * size) return false;
      const chord = subtract(line[n - 1], line[0]);
      return [-1, 0, 1].every((xi) => dot(sum(axis.weightsAt(xi).of[1]), chord) > 0);
    });
  }

  pointAt(number: number): Vec3 {
    const { coordinates } = this.stored;
    return [coordinates[0][number], coordinates[1][number], coordinates[2][number]];
  }

  #middleLine(axis: number): Vec3[] {
    const { extents } = this.stored;
    const strides = [1, extents[0], extents[0] * extents[1]];
    const first = sumOver(3, (a) => a === axis ? 0 : strides[a] * (extents[a] >> 1));
    const line: Vec3[] = [];
    for (let i = 0; i < extents[axis]; i++) line.push(this.pointAt(first + i * strides[axis]));
    return line;
  }
}
