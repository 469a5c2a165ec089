/** SpECTRE's volume files. */
import { orMistake } from "../../../core/errors.ts";
import type { Hdf5Reader } from "../../containers/hdf5/reader.ts";
import type { Code, FileSummary, Version } from "../code.ts";
import { readHdf5Files } from "../hdf5_files.ts";
import { type Observation, observationsIn } from "./observations.ts";
import { snapshotOf } from "./snapshot.ts";
import { bestSetIn, COORDINATES, WHAT_TO_SAVE } from "./variables.ts";
import { readVolumeFile, type VolumeFile } from "./volume_file.ts";

export const spectre: Code = {
  name: "SpECTRE",
  whatToSave: WHAT_TO_SAVE,
  async open(listing) {
    const { hdf5, files, unreadable } = await readHdf5Files(listing, readVolumeFile);
    const { observations, warnings } = observationsIn(files, unreadable);
    return {
      paths: files.map(({ path }) => path),
      unreadable,
      warnings,
      versions: () => observations.map((one) => versionOf(hdf5, one)),
      files: () => files.flatMap(summariesOf),
      close: () => hdf5.close(),
    };
  },
};

/** The number of its points, and the bytes of a value. */
function fullnessOf(hdf5: Hdf5Reader, observation: Observation): number[] {
  const [name] = bestSetIn(observation.variables).set.datasets;
  const fullness = { points: 0, bytes: 0 };
  for (const { path, group } of observation.pieces) {
    orMistake(() => {
      const { shape, floatBytes = 0 } = hdf5.with(path, (file) => file.info(`${group}/${name}`));
      fullness.points += shape[0];
      fullness.bytes = floatBytes;
    });
  }
  return [fullness.points, fullness.bytes];
}

function versionOf(hdf5: Hdf5Reader, observation: Observation): Version {
  const { iteration, pieces, run, segment, lacking, time } = observation;
  return {
    path: pieces[0].path,
    files: () => pieces.map(({ path }) => path),
    iteration,
    stream: run,
    form: pieces[0].group,
    isCheckpoint: false,
    restart: segment < 0 ? undefined : { run, number: segment },
    accuracy: () => fullnessOf(hdf5, observation),
    lacking,
    isCounted: true,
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
