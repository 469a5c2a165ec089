/** SpECTRE's volume files. */
import { orMistake } from "../../../core/errors.ts";
import { groupBy } from "../../../core/math/arrays.ts";
import type { Hdf5Reader } from "../../containers/hdf5/reader.ts";
import type { Code, FileSummary, SavedIteration } from "../code.ts";
import { readHdf5Files } from "../hdf5_files.ts";
import { type Naming, requireOneHistory, requireOneRun } from "../runs.ts";
import { bestOf, type Version } from "../versions.ts";
import { type Observation, observationsIn } from "./observations.ts";
import { snapshotOf } from "./snapshot.ts";
import { bestSetIn, COORDINATES, WHAT_TO_SAVE } from "./variables.ts";
import { readVolumeFile, type VolumeFile } from "./volume_file.ts";

const NAMING: Naming<Observation> = {
  pathOf: ({ pieces }) => pieces[0].path,
  streamOf: ({ run }) => run,
  areOneJob: (a, b) => a.run === b.run,
};

export const spectre: Code = {
  name: "SpECTRE",
  whatToSave: WHAT_TO_SAVE,
  async open(listing) {
    const { hdf5, files, unreadable } = await readHdf5Files(listing, readVolumeFile);
    const observations = observationsIn(files, unreadable);
    const complete = observations.filter(({ lacking }) => lacking === 0);
    const slices = [...groupBy(observations, ({ iteration }) => iteration).values()];
    return {
      paths: files.map(({ path }) => path),
      unreadable,
      iterations: () => slices.map((own) => savedIteration(hdf5, own)),
      requireOneHistory: () =>
        requireOneHistory(complete.map((one) => [one.iteration, one]), NAMING),
      files: () => files.flatMap(summariesOf),
      survey: () => ({
        iterations: slices.map(([{ iteration, time }]) => ({ iteration, time })),
        boxes: [],
        symmetries: [],
        warnings: [],
      }),
      close: () => hdf5.close(),
    };
  },
};

/** The latest segment serves. Of its subfiles, that with the most points, and then the most digits. */
function savedIteration(hdf5: Hdf5Reader, observations: readonly Observation[]): SavedIteration {
  const [{ iteration }] = observations;
  const isRivalled = observations.length > 1 && observations[0].lacking === 0;
  const best = (ranked: readonly Observation[]): SavedIteration =>
    bestOf(
      iteration,
      ranked.map((one) => versionOf(hdf5, one)),
      () => isRivalled && requireOneRun(observations, iteration, NAMING),
    );
  const byFullness = (): Observation[] =>
    observations.map((one) => ({ one, ...fullnessOf(hdf5, one) }))
      .sort((a, b) => b.points - a.points || b.bytes - a.bytes).map(({ one }) => one);
  const saved = best(observations);
  return isRivalled ? { ...saved, read: (options) => best(byFullness()).read(options) } : saved;
}

function fullnessOf(hdf5: Hdf5Reader, observation: Observation): { points: number; bytes: number } {
  const [name] = bestSetIn(observation.variables).set.datasets;
  const fullness = { points: 0, bytes: 0 };
  for (const { path, group } of observation.pieces) {
    orMistake(() => {
      const { shape, floatBytes = 0 } = hdf5.with(path, (file) => file.info(`${group}/${name}`));
      fullness.points += shape[0];
      fullness.bytes = floatBytes;
    });
  }
  return fullness;
}

function versionOf(hdf5: Hdf5Reader, observation: Observation): Version {
  const { pieces, segment, lacking, time } = observation;
  return {
    path: pieces[0].path,
    isCheckpoint: false,
    restart: segment,
    lacking,
    size: () => pieces.length,
    time: () => time,
    read: () => snapshotOf(hdf5, observation),
  };
}

/** One for each subfile, with whole tensors as its variables. */
function summariesOf({ path, subfiles }: VolumeFile): FileSummary[] {
  return subfiles.map(({ name, dimensions, variables }) => {
    const fields = variables.filter((variable) => !COORDINATES.includes(variable));
    return {
      path,
      format: `SpECTRE ${name.slice(1)}`,
      dimensions,
      variables: [...new Set(fields.map((field) => field.replace(/_[txyz]+$/, "")))],
    };
  });
}
