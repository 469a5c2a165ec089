/** A simulation as the library offers it: its files' catalog, and their analysis. */
import type { Result } from "../core/analysis/result.ts";
import type { Slice } from "../core/slice/slice.ts";
import { openCatalog } from "../io/catalog/catalog.ts";
import { analyzeIteration, type IterationOptions } from "./slice/iteration.ts";

export interface Simulation {
  /** The saved iterations, in ascending order. */
  readonly iterations: readonly number[];
  timeOf(iteration: number): number;
  /** The data of one iteration, which are read as they are sampled. */
  slice(
    iteration: number,
    options?: Pick<IterationOptions, "symmetry" | "conformalFactor" | "centring">,
  ): Slice;
  /** What `quasilocal analyze --json` prints. */
  analyze(iteration: number, options?: IterationOptions): Result;
  /** Closes the files. */
  close(): void;
}

/** Opens a simulation's folder, or some of its files. */
export async function openSimulation(paths: string | readonly string[]): Promise<Simulation> {
  const catalog = await openCatalog([paths].flat());
  catalog.requireData();
  return {
    iterations: catalog.iterations,
    timeOf: (iteration) => catalog.timeOf(iteration),
    slice: (iteration, options) => catalog.load(iteration, options).slice,
    analyze: (iteration, options) => analyzeIteration(catalog, iteration, options),
    close: () => catalog.close(),
  };
}
