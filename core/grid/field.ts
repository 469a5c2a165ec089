/** The lapse and the shift on grids. They have the same stencils as the conformal variables. */
import { SamplingError } from "../errors.ts";
import { formatVector, vectorAt } from "../math/vector.ts";
import { type Decoder, type Hierarchy, typicalGap } from "./hierarchy.ts";
import { interpolate, Stencil } from "./stencil.ts";

const stencil = new Stencil();

/** A point with a component that is not finite is excised. */
export function fieldDecoder(fields: number): Decoder {
  const decode = (stored: Float64Array, out: Float64Array): void => {
    for (let at = 0; at < stored.length; at += fields) {
      let sum = 0;
      for (let c = at; c < at + fields; c++) sum += out[c] = stored[c];
      if (!Number.isFinite(sum)) out.fill(NaN, at, at + fields);
    }
  };
  return { fields, decode };
}

export function sampleField(
  hierarchy: Hierarchy,
  points: Float64Array,
  width: number,
): Float64Array {
  const [{ fields }] = hierarchy.levels;
  const out = new Float64Array(points.length / 3 * fields);
  const gap = typicalGap(points);
  for (let p = 0; 3 * p < points.length; p++) {
    const point = vectorAt(points, p);
    const serves = (how: "place" | "placeClear"): boolean => {
      const placement = hierarchy[how](point, width);
      if (!placement) return false;
      hierarchy.load(placement, stencil, gap);
      interpolate(stencil, 0);
      for (let c = 0; c < fields; c++) out[fields * p + c] = stencil.jets[c];
      return Number.isFinite(stencil.jets[0]);
    };
    if (serves("place") || serves("placeClear")) continue;
    const fault = hierarchy.place(point, width) ? "not-finite" : "no-data";
    const what = fault === "no-data" ? "was not saved" : "is not finite";
    throw new SamplingError(fault, point, `it ${what} around ${formatVector(point)}`);
  }
  return out;
}
