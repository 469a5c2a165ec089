/** The lapse and the shift on grids. They take the places of the conformal variables, and so their stencils. */
import { SamplingError } from "../errors.ts";
import { formatVector, vectorAt } from "../math/vector.ts";
import { CONFORMAL } from "./conformal_variables.ts";
import { type Decoder, type Hierarchy, typicalGap } from "./hierarchy.ts";
import { interpolate, Stencil } from "./stencil.ts";

const stencil = new Stencil();

export function fieldDecoder(components: number): Decoder {
  return (stored, out) => {
    out.fill(0);
    for (let at = 0, to = 0; at < stored.length; to += CONFORMAL.size) {
      let sum = 0;
      for (let c = 0; c < components; c++) sum += out[to + c] = stored[at++];
      if (!Number.isFinite(sum)) out.fill(NaN, to, to + components);
    }
  };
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
