/**
 * How far a slice is from smooth fields with exact derivatives, around one surface. Along any segment,
 * f(b) − f(a) = ∫ ∂_k f dx^k. Noise, jumps between cells and wrong derivatives all break this.
 */
import { range, sumOver } from "../math/arrays.ts";
import { SYM } from "../math/symmetric.ts";
import { add, distance, fromAngles, subtract, unit, type Vec3 } from "../math/vector.ts";
import { SAMPLE, type Slice } from "../slice/slice.ts";
import { expansion } from "../sphere/harmonics.ts";
import { gaussLegendre } from "../sphere/legendre.ts";
import { meanRadius, type Shape } from "../surface/shape.ts";
import { withGapsAsNaN } from "./gaps.ts";

/** The parts of a sample. */
export type Block = Exclude<keyof typeof SAMPLE, "size">;

/** The rms error of a component in each part, in the units of `unitsAt`. */
export type Roughness = Record<Block, number>;

export const COMPONENTS: Record<Block, number> = {
  metric: 6,
  dMetric: 18,
  ddMetric: 36,
  k: 6,
  dK: 18,
};

export const BLOCKS = Object.keys(COMPONENTS) as Block[];

/** The natural size of each part of the sample at `at`, on a surface of this coordinate radius. */
export function unitsAt(samples: Float64Array, at: number, radius: number): Record<Block, number> {
  const metric = (samples[at] + samples[at + 3] + samples[at + 5]) / 3;
  const k = Math.sqrt(metric) / radius;
  return { metric, dMetric: metric / radius, ddMetric: metric / radius ** 2, k, dK: k / radius };
}

/** The fields that are tested, each with the place of ∂_axis of its component c. */
const FIELDS: [Block, (axis: number, c: number) => number][] = [
  ["metric", (axis, c) => SAMPLE.dMetric + 6 * axis + c],
  ["dMetric", (axis, c) => SAMPLE.ddMetric + 6 * SYM[3 * axis + Math.floor(c / 6)] + c % 6],
  ["k", (axis, c) => SAMPLE.dK + 6 * axis + c],
];

/** On smooth fields, the defect of this rule falls by 2¹¹ when a segment is halved. */
const RULE = gaussLegendre(5);
/** A halving that gains this much shows that the defect was the rule's own. */
const SMOOTH_GAIN = 100;
/** Halvings without such a gain, after which the defect is the data's and no narrow feature. */
const PATIENCE = 5;
const ROUND_OFF = 3e-12;
/** A wrong derivative errs alike in all its components, and so does this much more harm than noise. */
const SYSTEMATIC = 3;

/** Chords go once around the surface in each of these planes, and so cross every seam of the data. */
const PLANES: [Vec3, Vec3][] = [[[2, 3, 6], [3, -6, 2]], [[8, -4, 1], [1, 4, 8]]];
const CHORDS = 36;
/** Spokes test the radial derivatives. They point outward, away from any excision. */
const SPOKES = 16;
const SPOKE_LENGTH = 0.08;

type Segment = readonly [Vec3, Vec3];

interface Defect {
  segment: Segment;
  /** The rms of f(b) − f(a) − ∫ df for each of `FIELDS`; NaN without data. */
  sizes: number[];
  largest: number;
}

function segmentsAround({ center, coefficients }: Shape): Segment[] {
  const radius = expansion(coefficients);
  const at = (n: Vec3, factor = 1): Vec3 => add(center, n, factor * radius(n));
  const chords = PLANES.flatMap(([u, v]) => {
    const corner = (k: number): Vec3 => {
      const angle = 2 * Math.PI * k / CHORDS;
      return at(unit(add(add([0, 0, 0], u, Math.cos(angle)), v, Math.sin(angle))));
    };
    return range(1, CHORDS).map((k): Segment => [corner(k - 1), corner(k)]);
  });
  const spokes = range(1, SPOKES).map((k): Segment => {
    const n = fromAngles(Math.acos((2 * k - 1) / SPOKES - 1), 2.4 * k);
    return [at(n), at(n, 1 + SPOKE_LENGTH)];
  });
  return [...chords, ...spokes];
}

function defectsOf(slice: Slice, segments: Segment[], radius: number): Defect[] {
  const shares = [0, 1, ...Array.from(RULE.nodes, (x) => (1 + x) / 2)];
  const points = segments.flatMap(([a, b]) => shares.flatMap((t) => add(a, subtract(b, a), t)));
  const sample = withGapsAsNaN((x) => slice.sample(x, "curvature"), SAMPLE.size);
  const samples = sample(Float64Array.from(points));
  return segments.map((segment, s) => {
    const start = s * shares.length * SAMPLE.size;
    const span = subtract(segment[1], segment[0]);
    const units = unitsAt(samples, start, radius);
    const sizes = FIELDS.map(([block, derivative]) => {
      let squares = 0;
      for (let c = 0; c < COMPONENTS[block]; c++) {
        const at = start + SAMPLE[block] + c;
        let defect = samples[at + SAMPLE.size] - samples[at];
        for (let axis = 0; axis < 3; axis++) {
          const first = start + 2 * SAMPLE.size + derivative(axis, c);
          for (let n = 0; n < RULE.weights.length; n++) {
            defect -= RULE.weights[n] / 2 * span[axis] * samples[first + n * SAMPLE.size];
          }
        }
        squares += defect ** 2;
      }
      return Math.sqrt(squares / COMPONENTS[block]) / units[block];
    });
    return { segment, sizes, largest: Math.max(...sizes) };
  });
}

/** Follows each defect into the worse half of its segment, and keeps those that are the data's. */
function lastingDefects(slice: Slice, defects: Defect[], radius: number): Defect[] {
  const trails = defects.map((defect) => ({ kept: defect, last: defect, tries: 0 }));
  for (;;) {
    const open = trails.filter(({ last, tries }) => last.largest > ROUND_OFF && tries < PATIENCE);
    if (open.length === 0) break;
    const halves = open.flatMap(({ last: { segment: [a, b] } }): Segment[] => {
      const middle = add(a, subtract(b, a), 0.5);
      return [[a, middle], [middle, b]];
    });
    const parts = defectsOf(slice, halves, radius);
    open.forEach((trail, k) => {
      const [left, right] = parts.slice(2 * k, 2 * k + 2);
      const worse = left.largest > right.largest ? left : right;
      if (worse.largest * SMOOTH_GAIN < trail.last.largest) [trail.kept, trail.tries] = [worse, 0];
      else trail.tries++;
      trail.last = worse;
    });
  }
  return trails.filter(({ kept }) => kept.largest > ROUND_OFF).map(({ kept, last }) => {
    // A jump or noise stays as the segment shrinks, and a wrong derivative's defect shrinks with it.
    const weight = last.largest < 0.1 * kept.largest ? SYSTEMATIC : 1;
    return { ...kept, sizes: kept.sizes.map((size) => weight * size) };
  });
}

/** All zero for exact fields. Undefined where most of the segments have no data. */
export function roughnessAround(slice: Slice, shape: Shape): Roughness | undefined {
  const radius = meanRadius(shape);
  const segments = segmentsAround(shape);
  const known = defectsOf(slice, segments, radius).filter(({ largest }) => largest < Infinity);
  if (known.length < segments.length / 2) return undefined;
  const lasting = lastingDefects(slice, known, radius);
  // A defect is an error of the field at the ends, or of its derivative all along.
  const rms = (field: number, power: number): number => {
    const term = ({ sizes, segment }: Defect): number =>
      sizes[field] * (distance(...segment) / radius) ** power;
    return Math.sqrt(sumOver(lasting.length, (k) => term(lasting[k]) ** 2) / known.length);
  };
  return {
    metric: Math.max(rms(0, 0), rms(1, 1)),
    dMetric: Math.max(rms(0, -1), rms(1, 0)),
    ddMetric: rms(1, -1),
    k: rms(2, 0),
    dK: rms(2, -1),
  };
}

export function largestOf(roughness: Roughness): number {
  return Math.max(...Object.values(roughness));
}
