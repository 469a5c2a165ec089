/** The HDF5 output of Carpet, the Einstein Toolkit's mesh driver: both of its writers, and checkpoints. */
import { basename } from "node:path";
import { InputError } from "../../../core/errors.ts";
import { once } from "../../../core/math/memo.ts";
import { type Vec3, vec3 } from "../../../core/math/vector.ts";
import { boxOfSize, intersection, shifted } from "../../../core/slice/box.ts";
import type { Box } from "../../../core/slice/slice.ts";
import type { DataFile, Entry, Geometry } from "./data_file.ts";
import { Attributes, type Hdf5File } from "../../containers/hdf5/file.ts";
import type { Hdf5Reader } from "../../containers/hdf5/reader.ts";
import { type Parameters, parseParameterDump } from "../../cactus/parameters.ts";

export const METADATA_GROUP = "Parameters and Global Attributes";

const DATASET_NAME =
  /^(\S+)::(\S+) it=(\d+) tl=(\d+)(?: ml=(\d+))?(?: m=(\d+))?(?: rl=(\d+))?(?: c=(\d+))?$/;

export function readCarpetFile(hdf5: Hdf5Reader, path: string): DataFile | undefined {
  return hdf5.with(path, (file) => {
    const names = file.members("/") ?? [],
      records = names.includes(METADATA_GROUP) ? file.members(METADATA_GROUP) : undefined;
    const metadata = records && new Attributes(file, METADATA_GROUP);
    const entries = gridFunctions(file, names);
    if (!metadata && !names.some((name) => DATASET_NAME.test(name))) return undefined;
    // A renamed checkpoint is known by its earlier time levels, all at one iteration.
    const isCheckpoint = /\.it_\d+(\.file_\d+)?\.h5$/.test(basename(path)) ||
      (names.some((name) => name.includes(" tl=1")) &&
        entries.every(({ iteration }) => iteration === entries[0].iteration));
    const firstIteration = metadata?.number("GH$iteration");
    const piece = /^(.*)\.file_(\d+)\.h5$/.exec(path),
      first = entries[0]?.dataset;
    const record = (name: string): string | undefined => {
      const key = records?.find((candidate) => candidate.startsWith(name));
      return key && hdf5.with(path, (reopened) => reopened.text(`${METADATA_GROUP}/${key}`));
    };
    const parameters = (): Parameters | undefined => {
      const text = record("All Parameters");
      return text === undefined ? undefined : parseParameterDump(text, path);
    };
    const components = once(() =>
      dropsComponents(parameters()) ? [] : parseComponents(record("Grid Structure") ?? "")
    );
    // Only a checkpoint's record is of its own moment; in other files it is of their first one.
    const levelTimes = isCheckpoint ? parseGridTimes(record("Grid Structure") ?? "") : [];
    return {
      path,
      format: isCheckpoint ? "Carpet checkpoint" : "Carpet HDF5",
      dimensions: first ? file.info(first).shape.length : 0,
      entries: first && new Attributes(file, first).has("h5shape") ? [] : entries,
      isCheckpoint,
      piece: piece
        ? {
          set: piece[1],
          index: Number(piece[2]),
          count: metadata?.number("nioprocs") ?? 1,
        }
        : undefined,
      parameters,
      recordedComponents: (iteration) => iteration === firstIteration ? components() : [],
      geometry(entry) {
        const geometry = hdf5.with(
          path,
          (reopened) => geometryOf(reopened, entry, path),
        );
        return { ...geometry, time: levelTimes[entry.level] ?? geometry.time };
      },
    };
  });
}

/** Time level 0 of the grid functions. Scalars and arrays have no `rl=`, nor do old files of one level. */
function gridFunctions(file: Hdf5File, names: readonly string[]): Entry[] {
  const matches = names.map((name) => DATASET_NAME.exec(name)).filter((match) => match !== null);
  const refined = matches.some((match) => match[7] !== undefined);
  return matches.flatMap(
    ([dataset, thorn, name, iteration, timeLevel, multigrid = 0, map, level, component = 0]) => {
      if (Number(timeLevel) > 0 || Number(multigrid) > 0) return [];
      if (
        level === undefined && (refined || !new Attributes(file, dataset).has("delta"))
      ) return [];
      return [{
        variable: `${thorn.toUpperCase()}::${name}`,
        iteration: Number(iteration),
        level: Number(level ?? 0),
        component: Number(component),
        map: map === undefined ? undefined : Number(map),
        dataset,
      }];
    },
  );
}

/** The time of each level, from `grid_times:[[[t, t_previous, …], …]]`. */
function parseGridTimes(structure: string): number[] {
  const levels = /grid_times:\[\[(\[.*?\])\]/.exec(structure)?.[1] ?? "";
  return [...levels.matchAll(/\[([^,\]]+)/g)].map((match) => Number(match[1]));
}

/** For each level, the points of each component that has any, from `grid_structure:[[[region_t(…),…],…]]`. */
function parseComponents(structure: string): number[][] {
  const levels = /grid_structure:\[\[\[(.*?)\]\]\],grid_/.exec(structure)?.[1].split(")],[") ?? [];
  return levels.map((level) =>
    [...level.matchAll(/\/(\d+)\),outer_boundaries/g)].map((match) => Number(match[1]))
      .filter((points) => points > 0)
  );
}

/** A component is not written when all its points are of a kind that is left out. */
function dropsComponents(parameters?: Parameters): boolean {
  return ["buffer", "boundary", "symmetry"].some((kind) =>
    /^[nf0]/.test(
      parameters?.get(`CarpetIOHDF5::output_${kind}_points`, `IOHDF5::output_${kind}_points`) ?? "",
    )
  );
}

function geometryOf(file: Hdf5File, entry: Entry, path: string): Geometry {
  const attributes = new Attributes(file, entry.dataset),
    shape = file.info(entry.dataset).shape.toReversed();
  const vector = (name: string, padding: number): Vec3 => {
    const list = attributes.numbers(name);
    if (list?.length === shape.length && list.every(Number.isFinite)) {
      return vec3((i) => list[i] ?? padding);
    }
    throw new InputError(
      `Cannot read ${path}: "${entry.dataset}" has no valid attribute "${name}"`,
    );
  };
  const size = vec3((i) => shape[i] ?? 1), active = attributes.text("active");
  const known = active !== undefined && shape.length === 3 && attributes.has("iorigin");
  return {
    origin: vector("origin", 0),
    spacing: vector("delta", 1),
    size,
    time: attributes.number("time") ?? 0,
    active: known ? parseActive(active, vector("iorigin", 0), size) : undefined,
    boundary: (attributes.numbers("cctk_bbox") ?? []).map(Boolean),
    ghosts: attributes.numbers("cctk_nghostzones") ?? [0, 0, 0],
    cartesian: entry.map === undefined || attributes.number("MapIsCartesian") === 1,
  };
}

/** Each box reads `(lo:hi:stride/ilo:ihi/shape/count)`, with ilo and ihi on the lattice of `iorigin`. */
function parseActive(text: string, iorigin: Vec3, size: Vec3): Box[] | undefined {
  const triple = (list: string): Vec3 => vec3((i) => Number(list.split(",")[i]));
  const boxes = [...text.matchAll(/\/\[([-\d,]+)\]:\[([-\d,]+)\]\//g)];
  if (boxes.length === 0 && text.includes("([")) return undefined;
  return boxes.flatMap(([, lo, hi]) =>
    intersection(shifted({ lo: triple(lo), hi: triple(hi) }, iorigin, -1), boxOfSize(size)) ?? []
  );
}
