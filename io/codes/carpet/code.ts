/** Carpet, the Einstein Toolkit's mesh driver. */
import { InputError, orMistake } from "../../../core/errors.ts";
import { minimumBy } from "../../../core/math/arrays.ts";
import { finestLevel } from "../../../core/slice/patch.ts";
import { recordsFor } from "../../cactus/parameter_files.ts";
import { statedSymmetries } from "../../cactus/symmetry_records.ts";
import { chooseConvention, SCHEMES, withStaticFactor } from "../../cactus/variable_schemes.ts";
import type { Hdf5Reader } from "../../containers/hdf5/reader.ts";
import type { Listing } from "../../listing.ts";
import type { Code, CodeOptions, Snapshot } from "../code.ts";
import { readHdf5Files } from "../hdf5_files.ts";
import { requireOneHistory, requireOneRun } from "../runs.ts";
import { bestOf, type Version } from "../versions.ts";
import type { Catalog, DataFile } from "./data_file.ts";
import { readCarpetFile } from "./file.ts";
import { NAMING } from "./naming.ts";
import { buildPatches } from "./patches.ts";
import { leftOverPieces } from "./pieces.ts";
import { type Generation, indexIterations, selectDatasets } from "./selection.ts";
import { survey } from "./survey.ts";

interface Context {
  hdf5: Hdf5Reader;
  listing: Listing;
  catalog: Catalog;
  iteration: number;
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
    const leftOver = leftOverPieces(files);
    const catalog = {
      files: files.filter((file) => !leftOver.has(file)),
      broken: [...unreadable, ...[...leftOver].map(([{ path }, message]) => ({ path, message }))],
    };
    const index = [...indexIterations(catalog)];
    return {
      paths: catalog.files.map(({ path }) => path),
      unreadable: catalog.broken,
      iterations: () =>
        index.map(([iteration, generations]) =>
          bestOf(
            iteration,
            generations.map((g) => versionOf(g, { hdf5, listing, catalog, iteration })),
            () => requireOneRun(outputFiles(generations), iteration, NAMING),
          )
        ),
      requireOneHistory() {
        // Two kinds of variables may be saved at different intervals.
        for (const scheme of SCHEMES) {
          const holders = index.flatMap(([iteration, generations]) =>
            outputFiles(generations.filter((g) => g.scheme === scheme))
              .map((file): [number, DataFile] => [iteration, file])
          );
          requireOneHistory(holders, NAMING);
        }
      },
      files: () =>
        catalog.files.map(({ path, format, dimensions, entries }) => ({
          path,
          format,
          dimensions,
          variables: [...new Set(entries.map(({ variable }) => variable))],
        })),
      survey: () => survey(catalog.files, listing),
      close: () => hdf5.close(),
    };
  },
};

function outputFiles(generations: readonly Generation[]): DataFile[] {
  return generations.filter((g) => g.isComplete && !g.isCheckpoint).flatMap(({ files }) => files);
}

function versionOf(generation: Generation, context: Context): Version {
  const { restart, isCheckpoint, scheme, datasets } = generation;
  const any = datasets.length > 0 ? datasets : [...generation.byVariable.values()][0];
  const finest = minimumBy(any, ({ level }) => -level);
  return {
    restart,
    isCheckpoint,
    path: any[0].file.path,
    lacking: generation.missing(scheme).length / scheme.variables.length,
    size: datasets.length,
    finestLevel: finestLevel(datasets),
    time: () => finest.file.geometry(finest).time,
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
  const [[{ file }]] = selectDatasets(generation, generation.scheme, context);
  const parameters = recordsFor(file, context.listing, warnings);
  const evidence = { parameters, conformalFactor, file: file.path };
  const hasPsi = generation.byVariable.has("STATICCONFORMAL::psi");
  const scheme = withStaticFactor(generation.scheme, evidence, hasPsi);
  const grid = buildPatches(context.hdf5, selectDatasets(generation, scheme, context));
  const { assumption, ...meaning } = chooseConvention(
    scheme.conventions(evidence),
    grid.patches[0],
  );
  if (assumption) warnings.push(`In ${file.path}, ${assumption}`);
  return {
    ...grid,
    ...meaning,
    symmetries: statedSymmetries(parameters),
    warnings: [...warnings, ...grid.warnings],
  };
}
