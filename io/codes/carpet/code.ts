/** Carpet, the Einstein Toolkit's mesh driver. */
import { InputError, orMistake } from "../../../core/errors.ts";
import { finestLevel } from "../../../core/grid/patch.ts";
import { once } from "../../../core/math/memo.ts";
import { carpetDomain } from "../../cactus/domain.ts";
import { recordsFor } from "../../cactus/parameter_files.ts";
import { runRecordOf } from "../../cactus/run_record.ts";
import {
  chooseConvention,
  GAUGES,
  isGeometry,
  SCHEMES,
  STATIC_FACTOR,
  trueGauge,
  withStaticFactor,
} from "../../cactus/variable_schemes.ts";
import type { Hdf5Reader } from "../../containers/hdf5/reader.ts";
import { gridSnapshot } from "../../grids/grid_snapshot.ts";
import type { Listing } from "../../listing.ts";
import type { Code, CodeOptions, Snapshot, Version } from "../code.ts";
import { readHdf5Files } from "../hdf5_files.ts";
import { fieldsAmong, isKept, sameTime } from "../versions.ts";
import { eachIteration, eachVariable } from "./dataset_names.ts";
import { type PieceSets, pieceSetsOf } from "./piece_sets.ts";
import { canonical, type Dataset } from "./data_file.ts";
import { readCarpetFile } from "./file.ts";
import { buildPatches } from "./patches.ts";
import { GAUGE_VARIABLES, type Generation, generationsOf, selectDatasets } from "./selection.ts";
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
    '  IOHDF5::out3D_vars = "ADMBase::metric ADMBase::curv ADMBase::lapse ADMBase::shift"',
  ],
  async open(listing) {
    const { hdf5, files, unreadable } = await readHdf5Files(
      listing,
      readCarpetFile,
      ({ dimensions }) => dimensions > 0,
    );
    const pieces = pieceSetsOf(files, unreadable);
    const usable = pieces.sets.flatMap((set) => set.files);
    const versions = (only?: number): Version[] =>
      generationsOf(pieces, only).map((one) => versionOf(one, { hdf5, listing, pieces }));
    const iterations = once(() => new Set(versions().map(({ iteration }) => iteration)));
    return {
      paths: usable.map(({ path }) => path),
      unreadable: pieces.broken,
      versions,
      versionsAt: versions,
      files: () =>
        usable.map(({ path, format, dimensions, variables }) => (
          { path, format, dimensions, variables: variables().map(canonical) }
        )),
      // The extracts have the lapse and the shift only at the iterations that have the metric.
      extrasIn: (path, kept) =>
        hdf5.with(
          path,
          (file) =>
            Array.from(eachVariable(file), ({ variable }) => variable).filter((name) =>
              !isGeometry(name) && !(isKept(canonical(name), GAUGES, kept) &&
                [...eachIteration(file, name)].every(({ iteration }) =>
                  iterations().has(iteration)
                ))
            ),
        ),
      survey: () => survey(pieces.sets, listing),
      close: () => hdf5.close(),
    };
  },
};

function versionOf(generation: Generation, context: Context): Version {
  const { iteration, scheme, leader: { variable, set } } = generation;
  const sets = generation.setsOf(scheme.variables);
  const datasets = (): Dataset[][] => generation.datasets(scheme.variables);
  const finest = (all: Dataset[][]): number => Math.min(...all.map((own) => finestLevel(own)));
  return {
    iteration,
    path: set.files[0].path,
    files: () =>
      generation.setsOf([...scheme.variables, ...GAUGE_VARIABLES]).flatMap(({ files }) =>
        files.map(({ path }) => path)
      ),
    stream: sets.map(({ name }) => Object.values(name)).join("\n"),
    // Each writer, and each kind of variables, may have an interval of its own.
    kind: [scheme.variables[0], ...new Set(sets.map(({ name }) => name.writer))].join(" "),
    // A file for each map, or for each iteration, belongs to the stream of the others.
    form: set.files[0].path,
    isCheckpoint: set.isCheckpoint,
    isAppended: !/\.it(er)?_\d+\./.test(set.files[0].path),
    lacking: generation.missing(scheme).length / scheme.variables.length,
    record: () => runRecordOf(set.files[0].parameters()),
    accuracy() {
      const all = datasets();
      return [-SCHEMES.indexOf(scheme), finest(all), all.flat().length];
    },
    finestLevel: () => finest(datasets()),
    time: () => timeOf(set.someEntriesAt(variable, iteration)),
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
  const { hdf5, listing, pieces: { broken, sets } } = context;
  const datasets = selectDatasets(generation, generation.scheme, broken);
  const [[{ file }]] = datasets;
  const parameters = recordsFor(file, sets[0].files[0], listing, warnings);
  // The copy in a data file leaves out the active thorns, and so the turns.
  const domain = carpetDomain(
    parameters,
    parameters.find(({ source }) => /\.par$/i.test(source))?.source,
  );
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
    domain,
    fields: fieldsAmong(GAUGES, (name) => generation.holders.has(name), (variables) => {
      const own = buildPatches(hdf5, selectDatasets(generation, { variables }, broken));
      if (sameTime(own.time, grid.time, own.patches[0].spacing[0])) {
        return trueGauge(variables, own.patches);
      }
      throw new InputError(
        `it is at the time ${own.time} in ${
          own.patches[0].sourceOf?.(0)
        }, and the metric at ${grid.time}`,
      );
    }),
    warnings: [...warnings, ...grid.warnings],
  });
}
