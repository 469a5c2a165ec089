import { range } from "../math/arrays.ts";
import { seededRandom } from "../math/random.ts";
import { fromAngles, scale } from "../math/vector.ts";
import { SAMPLE, type Slice } from "../slice/slice.ts";
import { meanRadius, type Shape } from "../surface/shape.ts";
import { BLOCKS, COMPONENTS, type Roughness, unitsAt } from "./roughness.ts";

/**
 * Ranges of the wave number, times the surface's radius. An interpolant's error has a mean like its rms,
 * which long waves stand for. Short ones move extrema and ridges, and reach the high multipoles.
 */
const BANDS = [[0, 3], [3, 14]];

/** The slice with a random plane wave of each band in each component, of the rms that the roughness gives. */
export function disturbed(slice: Slice, shape: Shape, roughness: Roughness, seed: number): Slice {
  const random = seededRandom(seed);
  const radius = meanRadius(shape);
  const waves = BLOCKS.flatMap((block) =>
    range(0, COMPONENTS[block] - 1).flatMap((c) =>
      BANDS.map(([least, most]) => {
        const direction = fromAngles(Math.acos(2 * random() - 1), 2 * Math.PI * random());
        return {
          block,
          place: SAMPLE[block] + c,
          amplitude: Math.SQRT2 * roughness[block],
          k: scale(direction, (least + (most - least) * random()) / radius),
          phase: 2 * Math.PI * random(),
        };
      })
    )
  );
  return {
    fields: slice.fields,
    sample(points, depth): Float64Array {
      const samples = slice.sample(points, depth).slice();
      for (let p = 0, at = 0; p < points.length; p += 3, at += SAMPLE.size) {
        const [x, y, z] = shape.center.map((middle, i) => points[p + i] - middle);
        const units = unitsAt(samples, at, radius);
        for (const { block, place, amplitude, k, phase } of waves) {
          const wave = Math.cos(k[0] * x + k[1] * y + k[2] * z + phase);
          samples[at + place] += amplitude * units[block] * wave;
        }
      }
      return samples;
    },
  };
}
