/** Carpet, the Einstein Toolkit's mesh driver. */
import { InputError, orMistake } from "../../../core/errors.ts";
import { finestLevel } from "../../../core/grid/patch.ts";
import { once } from "../../../core/math/memo.ts";
import { recordsFor } from "../../cactus/parameter_files.ts";
import { statedSymmetries } from "../../cactus/symmetry_records.ts";
import {
  chooseConvention,
  SCHEMES,
  STATIC_FACTOR,
  withStaticFactor,
} from "../../cactus/variable_schemes.ts";
import type { Hdf5Reader } from "../../containers/hdf5/reader.ts";
import { gridSnapshot } from "../../grids/grid_snapshot.ts";
import type { Listing } from "../../listing.ts";
import type { Code, CodeOptions, SavedIteration, Snapshot } from "../code.ts";
import { readHdf5Files } from "../hdf5_files.ts";
import { requireOneHistory, requireOneRun } from "../runs.ts";
import { bestOf, type Version } from "../versions.ts";
import { type PieceSets, pieceSetsOf } from "./piece_sets.ts";
import { canonical, type DataFile, type Entry } from "./data_file.ts";
import { readCarpetFile } from "./file.ts";
import { NAMING } from "./naming.ts";
import { buildPatches } from "./patches.ts";
import { type Generation, indexIterations, selectDatasets } from "./selection.ts";
import { survey, timeOf } from "./survey.ts";

interface Context {
  hdf5: Hdf5Reader;
  listing: Listing;
  pieces: PieceSets;
}

export const carpet: Code = {
  name: "Carpet",
  hasPrecedence: true,
  whatToSave: [
    "An Einstein Toolkit run saves what is needed with these lines in its parameter file:",
    '  ActiveThorns = "CarpetIOHDF5"',
    "  IOHDF5::out3D_every = 64",
    '  IOHDF5::out3D_vars = "ADMBase::metric ADMBase::curv"',
  ],
  async open(listing) {
    const { hdf5, files, unreadable } = await readHdf5Files(listing, readCarpetFile);
    const pieces = pieceSetsOf(files, unreadable);
    const usable = pieces.sets.flatMap((set) => set.files);
    const index = once(() => [...indexIterations(pieces)]);
    const saved = ([iteration, generations]: [number, Generation[]]): SavedIteration =>
      bestOf(
        iteration,
        generations.map((generation) => versionOf(generation, { hdf5, listing, pieces })),
        () => requireOneRun(outputFiles(generations), iteration, NAMING),
      );
    return {
      paths: usable.map(({ path }) => path),
      unreadable: pieces.broken,
      iterations: () => index().map(saved),
      iteration: (number) => [...indexIterations(pieces, number)].map(saved).at(0),
      requireOneHistory() {
        // Two kinds of variables may be saved at different intervals.
        for (const scheme of SCHEMES) {
          const holders = index().flatMap(([iteration, generations]) =>
            outputFiles(generations.filter((g) => g.scheme === scheme))
              .map((file): [number, DataFile] => [iteration, file])
          );
          requireOneHistory(holders, NAMING);
        }
      },
      files: () =>
        usable.map(({ path, format, dimensions, variables }) => (
          { path, format, dimensions, variables: variables().map(canonical) }
        )),
      survey: () => survey(pieces.sets, listing),
      close: () => hdf5.close(),
    };
  },
};

function outputFiles(generations: readonly Generation[]): DataFile[] {
  return generations.filter((g) => g.isComplete && !g.isCheckpoint)
    .flatMap((g) => g.filesOf(g.leadingVariable));
}

function versionOf(generation: Generation, context: Context): Version {
  const { iteration, restart, isCheckpoint, scheme, leadingVariable } = generation;
  const some = (): Entry[] =>
    (generation.holders.get(leadingVariable) ?? [])
      .flatMap((set) => set.someEntriesAt(leadingVariable, iteration));
  const all = (): Entry[] => generation.datasets(scheme.variables).flat().flatMap((d) => d.entries);
  return {
    restart,
    isCheckpoint,
    path: generation.filesOf(leadingVariable)[0].path,
    lacking: generation.missing(scheme).length / scheme.variables.length,
    size: () => all().length,
    finestLevel: () => finestLevel(all()),
    time: () => timeOf(some()),
    read(options) {
      const warnings: string[] = [];
      const snapshot = orMistake(() => assemble(generation, context, options, warnings));
      if (snapshot instanceof InputError) {
        throw new InputError([snapshot.message, ...warnings].join("\n"));
      }
      return snapshot;
    },
  };
}

function assemble(
  generation: Generation,
  context: Context,
  { conformalFactor }: CodeOptions,
  warnings: string[],
): Snapshot {
  const { hdf5, listing, pieces: { broken } } = context;
  const datasets = selectDatasets(generation, generation.scheme, broken);
  const [[{ file }]] = datasets;
  const parameters = recordsFor(file, listing, warnings);
  const evidence = { parameters, conformalFactor, file: file.path };
  const scheme = withStaticFactor(
    generation.scheme,
    evidence,
    generation.holders.has(STATIC_FACTOR),
  );
  const grid = buildPatches(
    hdf5,
    scheme === generation.scheme ? datasets : selectDatasets(generation, scheme, broken),
  );
  const { assumption, ...meaning } = chooseConvention(
    scheme.conventions(evidence),
    grid.patches[0],
  );
  if (assumption) warnings.push(`In ${file.path}, ${assumption}`);
  return gridSnapshot({
    ...grid,
    ...meaning,
    symmetries: statedSymmetries(parameters),
    warnings: [...warnings, ...grid.warnings],
  });
}
