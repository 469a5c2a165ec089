/** Where a hole may be in a mesh with no excision: at the peaks of the stored values. */
import { extent, tabulate } from "../math/arrays.ts";
import { determinant, trace } from "../math/symmetric.ts";
import { add, AXES, distance, vec3 } from "../math/vector.ts";
import { boxOfSize, grown, indicesOf, intersection } from "../slice/box.ts";
import type { Candidate } from "../data/data_slice.ts";
import type { Element } from "./element.ts";
import { FIELD, type FieldReader } from "./field_store.ts";
import type { Mesh } from "./mesh.ts";

/** A peak stands at least this far above the lowest value. */
const PROMINENCE = 1.2;
/** It is the highest within so many spacings. */
const REACH = 1.5;
const MOST_PEAKS = 256;
/** Elements that are read together. */
const BATCH = 256;

/** det γ or Σ K_ij², the highest first. */
export function findPeaks(
  mesh: Mesh,
  read: FieldReader,
  field: "metric" | "curvature",
): Candidate[] {
  const heights = new Map<Element, Float64Array>();
  for (let first = 0; first < mesh.elements.length; first += BATCH) {
    const batch = mesh.elements.slice(first, first + BATCH);
    read(batch.map(({ index }) => index)).forEach((values, k) =>
      heights.set(batch[k], heightsOf(values, field))
    );
  }
  const lowest = [...heights.values()].reduce((low, own) => Math.min(low, extent(own)[0]), 1 / 0);
  const maxima = [...heights].flatMap(([element, own]) => maximaIn(element, own))
    .filter(({ height }) => height > PROMINENCE * lowest).sort((a, b) => b.height - a.height);
  const peaks: Candidate[] = [];
  for (const peak of maxima) {
    const { position, spacing, height } = peak;
    const reach = REACH * spacing;
    const isOvertopped = (element: Element): boolean =>
      heights.get(element)?.some((other, p) =>
        other > height && distance(element.pointAt(p), position) < reach
      ) ?? false;
    if (peaks.some((other) => distance(other.position, position) < reach)) continue;
    if (mesh.meeting(grown({ lo: position, hi: position }, reach)).some(isOvertopped)) continue;
    const atEdge = AXES.some((axis) =>
      [-spacing, spacing].some((step) => !mesh.locate(add(position, axis, step / 2), 1e-4))
    );
    if (peaks.push({ ...peak, atEdge }) === MOST_PEAKS) break;
  }
  return peaks;
}

/** A value that is no number lies on a singularity. */
function heightsOf(values: readonly Float64Array[], field: "metric" | "curvature"): Float64Array {
  const tensor = new Float64Array(6);
  const first = field === "metric" ? FIELD.metric : FIELD.k;
  return tabulate(values[0].length, (p) => {
    for (let ij = 0; ij < 6; ij++) tensor[ij] = values[first + ij][p];
    const height = field === "metric" ? determinant(tensor, 0) : trace(tensor, 0, tensor);
    return height >= 0 && height < Infinity ? height : Number.MAX_VALUE;
  });
}

/** The points that no neighbour in the same element exceeds. */
function maximaIn(element: Element, heights: Float64Array): Omit<Candidate, "atEdge">[] {
  const { extents } = element.stored;
  const [n0, n1] = extents;
  const spacing = Math.max(...element.spacings);
  const maxima: Omit<Candidate, "atEdge">[] = [];
  heights.forEach((height, p) => {
    if (p % n0 > 0 && heights[p - 1] >= height) return;
    if (p % n0 < n0 - 1 && heights[p + 1] > height) return;
    const index = vec3((a) => Math.floor(p / [1, n0, n0 * n1][a]) % extents[a]);
    const around = intersection(boxOfSize(extents), grown({ lo: index, hi: index }, 1));
    if (
      around && indicesOf(around).every(([i, j, k]) => heights[i + n0 * (j + n1 * k)] <= height)
    ) {
      maxima.push({ position: element.pointAt(p), height, spacing });
    }
  });
  return maxima;
}
