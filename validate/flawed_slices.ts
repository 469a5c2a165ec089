/** Plain slices with the flaws that a user's own may have. Each shows nothing but `sample`. */
import { SamplingError } from "../core/errors.ts";
import { scramble } from "../core/math/random.ts";
import { type Vec3, vectorAt } from "../core/math/vector.ts";
import { type Block, COMPONENTS } from "../core/plain/roughness.ts";
import { SAMPLE, type Slice } from "../core/slice/slice.ts";

export function wrapped(slice: Slice): Slice {
  return { sample: (points, depth) => slice.sample(points, depth) };
}

function changed(slice: Slice, change: (value: number, place: number) => number): Slice {
  return {
    sample: (points, depth) =>
      slice.sample(points, depth).map((x, k) => change(x, k % SAMPLE.size)),
  };
}

export function inSinglePrecision(slice: Slice): Slice {
  return changed(slice, Math.fround);
}

/** Each number is off by up to this share of itself, by an amount that its own last bits decide. */
export function withNoise(slice: Slice, share: number): Slice {
  const number = new Float64Array(1);
  const bits = new Int32Array(number.buffer);
  return changed(slice, (value) => {
    number[0] = value;
    return value * (1 + share * scramble(bits[0] ^ bits[1]) / 2 ** 31);
  });
}

/** One part of each sample is multiplied by a factor. */
export function withScaled(slice: Slice, block: Block, factor: number): Slice {
  const isIn = (place: number): boolean =>
    place >= SAMPLE[block] && place < SAMPLE[block] + COMPONENTS[block];
  return changed(slice, (value, place) => isIn(place) ? value * factor : value);
}

export function onlyWhere(slice: Slice, hasData: (point: Vec3) => boolean): Slice {
  return {
    sample(points, depth): Float64Array {
      for (let p = 0; p < points.length / 3; p++) {
        const point = vectorAt(points, p);
        if (!hasData(point)) throw new SamplingError("no-data", point, "There are no data here");
      }
      return slice.sample(points, depth);
    },
  };
}
