/** CarpetX, the Einstein Toolkit's newer driver: openPMD through ADIOS2 or HDF5, one file for each iteration. */
import { basename, dirname, extname, join } from "node:path";
import { InputError, orMistake } from "../../../core/errors.ts";
import { groupBy } from "../../../core/math/arrays.ts";
import { runRecordOf } from "../../cactus/run_record.ts";
import { isGeometry } from "../../cactus/variable_schemes.ts";
import { INDEX_FILE } from "../../containers/adios2/open.ts";
import type { Listing } from "../../listing.ts";
import type { Code, FileSummary, Version } from "../code.ts";
import { readHdf5Files } from "../hdf5_files.ts";
import { extrasAmong, namedBy } from "../versions.ts";
import { adios2Container, type Container, hdf5Container } from "./container.ts";
import {
  boxesOf,
  domainIn,
  gridFunctionsOf,
  parametersOf,
  schemeFor,
  snapshotOf,
  SPELLED_GAUGES,
  timeOf,
} from "./snapshot.ts";

const FILE_NAME = /\.it(\d+)\.(bp[45]?|h5)$/;

/** What is kept of a file. Its index may be large, and is read again with its data. */
interface Saved extends FileSummary, Version {
  open(): Container;
  /** With the grid scalars and arrays. */
  held: string[];
}

/** Undefined for openPMD that CarpetX did not write. */
function savedIn(container: Container | undefined, open: () => Container): Saved | undefined {
  const functions = container ? gridFunctionsOf(container) : [];
  if (!container || functions.length === 0) return undefined;
  const [first] = functions;
  const { path } = container;
  const time = timeOf(container, first);
  const variables = [...new Set(functions.map(({ variable }) => variable))];
  const { names, missing } = schemeFor(variables);
  const isCheckpoint = /chkpt|checkpoint/.test(basename(path));
  return {
    path,
    format: isCheckpoint ? "CarpetX checkpoint" : "CarpetX openPMD",
    dimensions: 3,
    variables,
    iteration: Number(basename(first.iteration)),
    isCheckpoint,
    stream: path.replace(FILE_NAME, ""),
    form: extname(path),
    record: () => runRecordOf(parametersOf(open(), first)),
    lacking: missing.length / names.length,
    open,
    held: [...new Set(container.arrays.map((array) => basename(array)))],
    time: () => time,
    layout() {
      const again = open();
      const levels = [...groupBy(gridFunctionsOf(again), ({ level }) => level)];
      return {
        boxes: levels.flatMap(([level, [one]]) =>
          boxesOf(again, one).map((box) => ({ ...box, level }))
        ),
        domain: domainIn(again, first),
      };
    },
    read: (options) => snapshotOf(open(), options),
  };
}

/** An ADIOS2 file is a folder. A shell's wildcard may name its parts. */
function adios2Folders({ files, folders }: Listing): string[] {
  const indexed = files.filter((path) => basename(path) === INDEX_FILE).map((path) =>
    dirname(path)
  );
  const named = folders.map((path) => path.replace(/[/\\]+$/, "")).filter((path) =>
    FILE_NAME.test(path)
  );
  return [...new Set([...indexed, ...named].map((path) => join(path)))];
}

export const carpetx: Code = {
  name: "CarpetX",
  whatToSave: [
    "A CarpetX run saves what is needed with these lines in its parameter file:",
    "  CarpetX::out_openpmd_every = 64",
    '  CarpetX::out_openpmd_vars = "ADMBaseX::metric ADMBaseX::curv ADMBaseX::lapse ADMBaseX::shift"',
  ],
  async open(listing) {
    const { hdf5, files, unreadable } = await readHdf5Files(listing, (reader, path) => {
      const container = hdf5Container(reader, path);
      return savedIn(container, () => container as Container);
    });
    for (const path of adios2Folders(listing)) {
      const open = (): Container => adios2Container(path);
      const saved = orMistake(() => savedIn(open(), open));
      if (saved instanceof InputError) unreadable.push({ path, message: saved.message });
      else if (saved) files.push(saved);
    }
    return {
      paths: files.map(({ path }) => path),
      unreadable,
      nameOf: (path) => namedBy(FILE_NAME, path),
      versions: () => files,
      files: () =>
        files.map(({ path, format, dimensions, variables }) => ({
          path,
          format,
          dimensions,
          variables,
        })),
      extrasIn: extrasAmong(
        files.map(({ path, held }) => ({ path, variables: held })),
        isGeometry,
        SPELLED_GAUGES,
      ),
      close: () => hdf5.close(),
    };
  },
};
