/**
 * Finds black-hole horizons in 3+1 data, and measures their spin, mass and multipoles.
 * Everything exported here is kept in later releases; `docs/cli.md` shows its use.
 *
 * @module
 */

export { analyze, type AnalyzeOptions, shapeOf } from "./core/analysis/analyze.ts";
export type {
  Analysis,
  HorizonResult,
  KerrMethod,
  Result,
  SearchFailure,
  Settings,
  SpinMethod,
  SurfaceRecord,
} from "./core/analysis/result.ts";
export type { Quantity } from "./core/quantity.ts";
export type { Totals } from "./core/adm/adm_quantities.ts";
export { InputError, SamplingError } from "./core/errors.ts";
export type { Vec3 } from "./core/math/vector.ts";
export type { Warning, WarningCode } from "./core/warnings.ts";
export { quasinormalMode } from "./core/series/ringdown/quasinormal.ts";
export { type GridData, sliceFromArrays } from "./core/grid/from_arrays.ts";
export {
  type FunctionGrid,
  type PointValues,
  sliceFromFunction,
} from "./core/grid/from_function.ts";
export { type Box, type Depth, SAMPLE, type Slice } from "./core/slice/slice.ts";
export type { Field } from "./core/slice/fields.ts";
export type { Guess } from "./core/finder/all_horizons.ts";
export { type Shape, shapeFromRadius, sphereShape } from "./core/surface/shape.ts";

export { readShape, readShapes } from "./io/shapes/shape_file.ts";
export type { IterationOptions } from "./run/slice/iteration.ts";
export { openSimulation, type Simulation } from "./run/open_simulation.ts";

export { bowenYork, type BowenYorkParameters, type Perturbation } from "./synthetic/bowen_york.ts";
export { brillLindquist } from "./synthetic/brill_lindquist.ts";
export type { Puncture } from "./synthetic/conformally_flat.ts";
export { kerr, type KerrParameters } from "./synthetic/kerr.ts";
export { type DistortedKerrParameters, kerrDistorted } from "./synthetic/kerr_distorted.ts";
export { kerrIsotropic } from "./synthetic/kerr_isotropic.ts";
export { PAPER_PUNCTURES, punctures } from "./synthetic/punctures.ts";
export { type GriddingOptions, sampledOnGrid, type Spacetime } from "./synthetic/spacetime.ts";
export { tidal, type TidalParameters } from "./synthetic/tidal.ts";
export { typedMetric, type TypedMetricOptions } from "./synthetic/typed_metric.ts";
