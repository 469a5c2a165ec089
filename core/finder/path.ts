/** How the way of one surface ended. */
import type { SamplingError, SamplingFault } from "../errors.ts";
import type { DataSlice } from "../data/data_slice.ts";
import type { Jet } from "../sphere/transform.ts";
import type { Shape } from "../surface/shape.ts";

export type SearchStatus =
  | "found"
  | "flat-space"
  | "left-the-grid"
  | "invalid-data"
  | "met-a-singularity"
  | "shrank-to-a-point"
  | "not-star-shaped"
  | "unstable"
  | "stalled";

export interface Path {
  status: SearchStatus;
  /** The horizon, or the last surface that was tried. */
  shape: Shape;
  /** The root mean square of F's resolved part, step by step. */
  history: number[];
  /** What stopped the surface, where that was the data. */
  fault?: SamplingError;
  /** The least c of its family, where that was reached. */
  least?: number;
  /** The last Jacobian on a horizon, which serves for slightly different data too. */
  partials?: Jet;
  /** The view of the data in which a horizon was polished. */
  slice?: DataSlice;
}

const STATUS_OF_FAULT: Record<SamplingFault, SearchStatus> = {
  "no-data": "left-the-grid",
  "not-finite": "invalid-data",
  "not-positive-definite": "invalid-data",
  "singular": "met-a-singularity",
};

export function stoppedBy(fault: SamplingError): Pick<Path, "status" | "fault"> {
  return { status: STATUS_OF_FAULT[fault.fault], fault };
}
