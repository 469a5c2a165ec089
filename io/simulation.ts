/** A simulation's output as a whole: its iterations, and a slice for each. */
import { InputError } from "../core/errors.ts";
import { minimumBy } from "../core/math/arrays.ts";
import { determinant } from "../core/math/symmetric.ts";
import { boxOfSize, sizeOf } from "../core/slice/box.ts";
import { admValues } from "../core/slice/conformal.ts";
import { type GridSlice, gridSlice } from "../core/slice/grid_slice.ts";
import type { Patch } from "../core/slice/patch.ts";
import { type SymmetryName, withImages } from "../core/slice/symmetry.ts";
import { buildCatalog, type Catalog, OWN_FORMAT_HINT } from "./catalog.ts";
import type { DataFile } from "./data_file.ts";
import { Hdf5Reader } from "./containers/hdf5/reader.ts";
import type { Parameters } from "./parameters.ts";
import { buildPatches } from "./patches.ts";
import { recordsFor } from "./run_records.ts";
import { requireOneHistory, requireOneRun } from "./runs.ts";
import { type Listing, scan } from "./scan.ts";
import { finestLevel, type Generation, indexIterations, selectDatasets } from "./selection.ts";
import { contradicts, mirrorPlanes, recordedSymmetries } from "./symmetry_records.ts";
import { listOf } from "./text.ts";
import {
  type ConformalFactorName,
  type Convention,
  SCHEMES,
  withStaticFactor,
} from "./variable_schemes.ts";

export interface ReadOptions {
  /** Symmetries to add to the recorded ones. An empty list switches all of them off. */
  symmetry?: readonly SymmetryName[];
  /** What the evolved conformal factor is, where the run does not record it. */
  conformalFactor?: ConformalFactorName;
}

export interface LoadedSlice {
  slice: GridSlice;
  iteration: number;
  time: number;
  symmetry: SymmetryName[];
  symmetrySource: string | null;
  /** The stored variables, in words. */
  variables: string;
  /** The stored pieces, without their images. */
  patches: readonly Patch[];
  /** For each axis, whether the pieces may reach the lower boundary of the domain. */
  reachLowFace: readonly boolean[];
  warnings: string[];
}

const FLAG = "--symmetry";
const MAX_WARNINGS = 5;

/** Lists the files under some paths. Data are read only when a slice is sampled. */
export async function openSimulation(paths: readonly string[]): Promise<Simulation> {
  const listing = scan(paths), hdf5 = await Hdf5Reader.for(listing.hdf5);
  return new Simulation(paths, listing, hdf5);
}

export class Simulation {
  readonly name: string;
  readonly listing: Listing;
  readonly catalog: Catalog;
  /** Those at which at least half of a set of variables was saved in 3D, in ascending order. */
  readonly iterations: readonly number[];
  readonly #hdf5: Hdf5Reader;
  readonly #index: Map<number, Generation[]>;

  constructor(paths: readonly string[], listing: Listing, hdf5: Hdf5Reader) {
    this.name = listOf(paths, 3);
    this.listing = listing;
    this.#hdf5 = hdf5;
    this.catalog = buildCatalog(hdf5, listing);
    this.#index = indexIterations(this.catalog);
    const lacking = (g: Generation): number =>
      g.missing(g.scheme).length / g.scheme.variables.length;
    const where = (accept: (share: number) => boolean): number[] =>
      [...this.#index].filter(([, all]) => all.some((g) => accept(lacking(g)))).map(([iteration]) =>
        iteration
      );
    const mostly = where((share) => share <= 0.5);
    this.iterations = mostly.length > 0 ? mostly : where((share) => share < 1);
  }

  /** Files that could not be read; they matter only if a request needs them. */
  get warnings(): string[] {
    const all = [...this.listing.warnings, ...this.catalog.broken.map(({ message }) => message)];
    const rest = `${all.length - MAX_WARNINGS} more files cannot be used; info lists them`;
    return all.length > MAX_WARNINGS + 1 ? [...all.slice(0, MAX_WARNINGS), rest] : all;
  }

  /** The first iteration that has every variable. */
  get firstIteration(): number {
    this.requireData();
    return this.iterations.find((i) => this.#generations(i).some((g) => g.isComplete)) ??
      this.iterations[0];
  }

  /** The time of the finest level. */
  timeOf(iteration: number): number {
    const [generation] = this.#generations(iteration);
    const { datasets } = generation;
    const finest = minimumBy(
      datasets.length > 0 ? datasets : [...generation.byVariable.values()][0],
      ({ level }) => -level,
    );
    return finest.file.geometry(finest).time;
  }

  /** The restart that supplies an iteration; −1 outside restart folders. */
  restartOf(iteration: number): number {
    const generations = this.#generations(iteration);
    return (generations.find((g) => g.isComplete) ?? generations[0]).restart;
  }

  /** Grows while a running job is still writing the iteration. */
  datasetCount(iteration: number): number {
    return this.#generations(iteration).reduce((sum, { datasets }) => sum + datasets.length, 0);
  }

  /** Throws when the iterations come from more than one simulation. */
  requireOneHistory(): void {
    for (const scheme of SCHEMES) {
      requireOneHistory(
        [...this.#index].flatMap(([iteration, generations]) =>
          outputFiles(generations.filter((g) => g.scheme === scheme))
            .map((file): [number, DataFile] => [iteration, file])
        ),
      );
    }
  }

  /** The iteration at a time, which may be rounded to a hundredth of the interval between slices. */
  iterationAt(time: number): number {
    this.requireData();
    const near = this.iterations.map((iteration) => ({ iteration, at: this.timeOf(iteration) }))
      .sort((a, b) => Math.abs(a.at - time) - Math.abs(b.at - time)).slice(0, 3);
    const tolerance = near.length > 1
      ? 0.01 * Math.abs(near[1].at - near[0].at)
      : 1e-5 * Math.abs(time);
    if (Math.abs(near[0].at - time) <= tolerance) return near[0].iteration;
    const list = near.sort((a, b) => a.at - b.at).map(({ iteration, at }) =>
      `${at} (iteration ${iteration})`
    );
    throw new InputError(
      `Cannot find time ${time} in ${this.name}: the nearest are ${list.join(", ")}`,
    );
  }

  /** The slice of one iteration, from the latest restart that holds all of it. */
  load(iteration: number, options: ReadOptions = {}): LoadedSlice {
    const generations = this.#generations(iteration), errors: InputError[] = [];
    requireOneRun(outputFiles(generations), iteration);
    const complete = generations.filter((g) => g.isComplete);
    const candidates = complete.length > 0
      ? complete
      : [minimumBy(generations, (g) => g.missing(g.scheme).length)];
    let chosen: LoadedSlice | undefined;
    for (const generation of candidates) {
      const hasMore = !generation.isCheckpoint &&
        finestLevel(generation.datasets) > finestLevel(chosen?.patches ?? []);
      if (chosen && !hasMore) continue;
      const warnings: string[] = [];
      try {
        const loaded = this.#assemble(generation, iteration, options, warnings);
        if (chosen && !agreeOnFinestLevel(chosen.slice, loaded.slice)) continue;
        if (chosen || generation.restart < generations[0].restart || errors.length > 0) {
          const cause = errors[0]?.message ??
            `The latest restart lacks some ${chosen ? "levels" : "variables"}`;
          loaded.warnings.push(
            `${cause}. Iteration ${iteration} is taken from ${
              loaded.patches[0].sourceOf?.(0)
            } instead`,
          );
        }
        chosen = loaded;
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        errors.push(new InputError([error.message, ...warnings].join("\n")));
      }
    }
    if (chosen) return chosen;
    throw errors[0];
  }

  close(): void {
    this.#hdf5.close();
  }

  /** Throws the true reason when there is nothing to analyse. */
  requireData(): void {
    if (this.iterations.length > 0) return;
    const { files, broken, unsupported } = this.catalog,
      filled = files.filter(({ entries }) => entries.length > 0);
    const solid = filled.filter(({ dimensions }) => dimensions === 3),
      flat = filled.filter(({ dimensions }) => dimensions < 3);
    const variables = [
      ...new Set(solid.flatMap(({ entries }) => entries.map(({ variable }) => variable))),
    ];
    const reasons = [
      ...broken.map(({ message }) => message),
      ...solid.length > 0
        ? [
          `Cannot find the metric and the extrinsic curvature in ${this.name}: its 3D variables are ${
            listOf(variables)
          }`,
        ]
        : [],
      ...flat.length > 0
        ? [
          `Cannot use ${listOf(flat.map(({ path }) => path), 3)}: the data are ${
            flat[0].dimensions
          }D, and a horizon needs 3D output`,
        ]
        : [],
      ...unsupported.slice(0, 1).map(({ path, format }) =>
        `Cannot read ${path}: its format, ${format}, is not supported. ${OWN_FORMAT_HINT}`
      ),
    ];
    throw new InputError(
      reasons.slice(0, 5).join("\n") || `Cannot find any 3D HDF5 data in ${this.name}`,
    );
  }

  #generations(iteration: number): Generation[] {
    this.requireData();
    const generations = this.#index.get(iteration);
    if (generations) return generations;
    const nearest = [...this.iterations].sort((a, b) =>
      Math.abs(a - iteration) - Math.abs(b - iteration)
    );
    const list = nearest.slice(0, 3).sort((a, b) => a - b).join(", ");
    throw new InputError(
      [
        `Cannot find iteration ${iteration} in ${this.name}: the nearest are ${list}`,
        ...this.warnings,
      ].join("\n"),
    );
  }

  #assemble(
    generation: Generation,
    iteration: number,
    options: ReadOptions,
    warnings: string[],
  ): LoadedSlice {
    const context = { catalog: this.catalog, iteration };
    const [[{ file }]] = selectDatasets(generation, generation.scheme, context);
    const parameters = recordsFor(file, this.listing, warnings);
    const evidence = { parameters, conformalFactor: options.conformalFactor, file: file.path };
    const scheme = withStaticFactor(
      generation.scheme,
      evidence,
      generation.byVariable.has("STATICCONFORMAL::psi"),
    );
    const { patches, time, precision, reachLowFace, warnings: more } = buildPatches(
      this.#hdf5,
      selectDatasets(generation, scheme, context),
    );
    const { description, variables, assumption } = chooseConvention(
      scheme.conventions(evidence),
      patches[0],
    );
    if (assumption) warnings.push(`In ${file.path}, ${assumption}`);

    const sources = symmetrySources(parameters, options), center = mirrorPlanes(parameters);
    for (const [name, source] of sources) {
      if (!contradicts(patches, name, center)) continue;
      const conflict =
        `the symmetry ${name} (from ${source}) does not match the points stored in ${file.path}`;
      if (source === FLAG) throw new InputError(`Cannot apply it: ${conflict}`);
      warnings.push(`Check the run's parameters: ${conflict}`);
    }
    const symmetry = [...sources.keys()];
    return {
      slice: gridSlice(withImages(patches, symmetry, center), {
        variables,
        precision,
        name: this.name,
      }),
      iteration,
      time,
      symmetry,
      patches,
      reachLowFace,
      symmetrySource: [...new Set(sources.values())].join(" and ") || null,
      variables: description,
      warnings: [...warnings, ...more],
    };
  }
}

function outputFiles(generations: readonly Generation[]): DataFile[] {
  return generations.filter((g) => g.isComplete && !g.isCheckpoint).flatMap(({ files }) => files);
}

/** Whether `full` repeats the finest level of `cut`, as it does when a job was killed between levels. */
function agreeOnFinestLevel(cut: GridSlice, full: GridSlice): boolean {
  const [level] = cut.hierarchy.levels, box = level.regions.evolved[0] ?? level.bounds;
  const other = full.hierarchy.levels.find(({ number }) => number === level.number);
  if (!other) return false;
  const step = Math.ceil(Math.max(...sizeOf(box)) / 5), expected = other.read(box, step);
  return level.read(box, step).every((value, k) =>
    Object.is(value, expected[k]) || Math.abs(value - expected[k]) <= 1e-6 * (1 + Math.abs(value))
  );
}

/** Each symmetry, with the first place that states it. */
function symmetrySources(
  records: readonly Parameters[],
  { symmetry }: ReadOptions,
): Map<SymmetryName, string> {
  const sources = new Map<SymmetryName, string>();
  if (symmetry?.length === 0) return sources;
  const statements = [
    ...records.map((record) => ({ names: recordedSymmetries(record), source: record.source })),
    { names: symmetry ?? [], source: FLAG },
  ];
  for (const { names, source } of statements) {
    for (const name of names) if (!sources.has(name)) sources.set(name, source);
  }
  return sources;
}

/** Of several conventions, the one under which the conformal metric has unit determinant. */
function chooseConvention(conventions: readonly Convention[], patch: Patch): Convention {
  if (conventions.length === 1) return conventions[0];
  const [box = boxOfSize(patch.size)] = patch.valid ?? [],
    stored = patch.read(box, Math.ceil(Math.max(...sizeOf(box)) / 4));
  const fitting = conventions.find(({ variables }) => {
    const h = admValues(stored, variables && { ...variables, factor: () => [1, 0, 0] });
    const determinants = Array.from({ length: h.length / 12 }, (_, p) => determinant(h, 12 * p));
    return determinants.filter((det) => Math.abs(det - 1) < 0.05).length > determinants.length / 2;
  });
  if (fitting) return fitting;
  throw new InputError(
    `Cannot use ${patch.sourceOf?.(0)}: its conformal metric does not have unit determinant`,
  );
}
