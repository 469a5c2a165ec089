/** The HDF5 output of Carpet, the Einstein Toolkit's mesh driver: both of its writers, and checkpoints. */
import { basename } from "node:path";
import { InputError } from "../../../core/errors.ts";
import { cached, once } from "../../../core/math/memo.ts";
import { type Vec3, vec3 } from "../../../core/math/vector.ts";
import { boxOfSize, intersection, shifted } from "../../../core/slice/box.ts";
import type { Box } from "../../../core/slice/slice.ts";
import type { DataFile, Dataset, Geometry, Place } from "./data_file.ts";
import { Attributes, type Hdf5File } from "../../containers/hdf5/file.ts";
import type { Hdf5Reader } from "../../containers/hdf5/reader.ts";
import { type DatasetName, eachIteration, eachVariable, namesAt } from "./dataset_names.ts";
import { parseGridStructure } from "./grid_structure.ts";
import { type Parameters, parseParameterDump } from "../../cactus/parameters.ts";

export const METADATA_GROUP = "Parameters and Global Attributes";

export function readCarpetFile(hdf5: Hdf5Reader, path: string): DataFile | undefined {
  return hdf5.with(path, (file) => {
    const hasMetadata = file.members(METADATA_GROUP) !== undefined;
    if (!hasMetadata && eachVariable(file).next().done) return undefined;
    const metadata = (name: string): number | undefined =>
      hasMetadata ? new Attributes(file, METADATA_GROUP).number(name) : undefined;
    const isRefined = !gridFunctions(file, true).next().done;
    const [first] = gridFunctions(file, isRefined);
    const isUsable = first && !new Attributes(file, first.dataset).has("h5shape");
    const isCheckpoint = /\.it_\d+(\.file_\d+)?\.h5$/.test(basename(path)) ||
      (first !== undefined && looksLikeCheckpoint(file, first));
    const [, set, index] = /^(.*)\.file_(\d+)\.h5$/.exec(path) ?? [];
    const count = metadata("nioprocs") ?? 1;
    if (set && Number.isNaN(count)) {
      throw new InputError(`Cannot read ${path}: its "nioprocs" is not a number`);
    }
    return dataFile(hdf5, {
      path,
      format: isCheckpoint ? "Carpet checkpoint" : "Carpet HDF5",
      dimensions: first ? file.info(first.dataset).shape.length : 0,
      isCheckpoint,
      piece: set ? { set, index: Number(index), count } : undefined,
    }, { isRefined, isUsable, firstIteration: metadata("GH$iteration") });
  });
}

function* gridFunctions(file: Hdf5File, isRefined: boolean): Generator<DatasetName> {
  for (const name of eachVariable(file)) {
    const { level, dataset } = name;
    if (isRefined ? level !== undefined : new Attributes(file, dataset).has("delta")) yield name;
  }
}

/** A renamed checkpoint is known by its earlier time levels, all at one iteration. */
function looksLikeCheckpoint(file: Hdf5File, first: DatasetName): boolean {
  const [, second] = eachIteration(file, first.variable);
  return !second && [...eachVariable(file)].some(({ variable }) => {
    const prefix = `${variable} it=${first.iteration} tl=1`;
    return file.members("/", { prefix, most: 1 })?.length;
  });
}

/** Adds what is read only when it is asked for. */
function dataFile(
  hdf5: Hdf5Reader,
  header: Pick<DataFile, "path" | "format" | "dimensions" | "isCheckpoint" | "piece">,
  facts: { isRefined: boolean; isUsable: boolean; firstIteration?: number },
): DataFile {
  const { path, isCheckpoint } = header;
  const read = <T>(get: (file: Hdf5File) => T): T => hdf5.with(path, get);
  const record = (prefix: string): string | undefined =>
    read((file) => {
      const [key] = file.members(METADATA_GROUP, { prefix }) ?? [];
      return key && file.text(`${METADATA_GROUP}/${key}`);
    });
  const parameters = (): Parameters | undefined => {
    const text = record("All Parameters");
    return text === undefined ? undefined : parseParameterDump(text, path);
  };
  const structure = once(() => parseGridStructure(record("Grid Structure") ?? ""));
  const isAlone = (header.piece?.count ?? 1) === 1;
  const joinsAll = once(() => isAlone && isUnchunked(parameters()));
  const iterations = new Map<string, number[]>();
  const self: DataFile = {
    ...header,
    parameters,
    variables: once(() =>
      facts.isUsable
        ? read((file) => Array.from(gridFunctions(file, facts.isRefined), (d) => d.variable))
        : []
    ),
    iterationsOf: (variable) =>
      cached(
        iterations,
        variable,
        () => read((file) => Array.from(eachIteration(file, variable), (d) => d.iteration)),
      ),
    entriesAt: (variable, iteration) =>
      read((file) => namesAt(file, variable, iteration)).filter(({ isCurrent }) => isCurrent)
        .map(({ dataset, map, level = 0, component = 0 }) => (
          { file: self, dataset, variable, iteration, map, level, component }
        )),
    recordedComponents: (iteration) =>
      iteration === facts.firstIteration && !dropsComponents(parameters())
        ? structure().components
        : [],
    place(entry) {
      const place = read((file) => placeOf(file, entry));
      // Only a checkpoint's record is of its own moment; in other files it is of their first one.
      if (isCheckpoint) place.time = structure().times[entry.level] ?? place.time;
      return place;
    },
    geometry(entry) {
      const place = self.place(entry);
      const geometry = read((file) => geometryOf(file, entry, place));
      // A dataset that joins the components of several processes has the `active` of the first.
      const isJoined = joinsAll() || (isAlone && entry.map === undefined &&
        !entry.dataset.includes(" c=") && structure().components[entry.level]?.length > 1);
      const buffers = isJoined ? structure().buffers[entry.level] ?? 0 : 0;
      return isJoined ? { ...geometry, active: undefined, buffers } : geometry;
    },
  };
  return self;
}

function isUnchunked(parameters?: Parameters): boolean {
  return /^[yt1]/.test(parameters?.get("IO::out_unchunked", "IOUtil::out_unchunked") ?? "");
}

/** A component is not written when all its points are of a kind that is left out. */
function dropsComponents(parameters?: Parameters): boolean {
  return ["buffer", "boundary", "symmetry"].some((kind) =>
    /^[nf0]/.test(
      parameters?.get(`CarpetIOHDF5::output_${kind}_points`, `IOHDF5::output_${kind}_points`) ?? "",
    )
  );
}

/** An attribute with a number for each of the dataset's axes. Further axes get the `padding`. */
function vectorOf(file: Hdf5File, entry: Dataset, name: string, padding: number): Vec3 {
  const list = new Attributes(file, entry.dataset).numbers(name);
  if (list?.length === file.info(entry.dataset).shape.length && list.every(Number.isFinite)) {
    return vec3((i) => list[i] ?? padding);
  }
  throw new InputError(
    `Cannot read ${entry.file.path}: "${entry.dataset}" has no valid attribute "${name}"`,
  );
}

function placeOf(file: Hdf5File, entry: Dataset): Place {
  const { shape } = file.info(entry.dataset);
  return {
    origin: vectorOf(file, entry, "origin", 0),
    spacing: vectorOf(file, entry, "delta", 1),
    size: vec3((i) => shape.at(-1 - i) ?? 1),
    time: new Attributes(file, entry.dataset).number("time") ?? 0,
  };
}

function geometryOf(
  file: Hdf5File,
  entry: Dataset,
  { origin, spacing, size, time }: Place,
): Geometry {
  const attributes = new Attributes(file, entry.dataset);
  const active = attributes.text("active");
  const known = active !== undefined && file.info(entry.dataset).shape.length === 3 &&
    attributes.has("iorigin");
  return {
    origin,
    spacing,
    size,
    time,
    active: known ? parseActive(active, vectorOf(file, entry, "iorigin", 0), size) : undefined,
    boundary: (attributes.numbers("cctk_bbox") ?? []).map(Boolean),
    ghosts: attributes.numbers("cctk_nghostzones") ?? [0, 0, 0],
    buffers: 0,
    cartesian: entry.map === undefined || attributes.number("MapIsCartesian") === 1,
  };
}

/** Each box reads `(lo:hi:stride/ilo:ihi/shape/count)`, with ilo and ihi on the lattice of `iorigin`. */
function parseActive(text: string, iorigin: Vec3, size: Vec3): Box[] | undefined {
  const triple = (list: string): Vec3 => {
    const numbers = list.split(",");
    return vec3((i) => Number(numbers[i]));
  };
  const boxes = [...text.matchAll(/\/\[([-\d,]+)\]:\[([-\d,]+)\]\//g)];
  if (boxes.length === 0 && text.includes("([")) return undefined;
  return boxes.flatMap(([, lo, hi]) =>
    intersection(shifted({ lo: triple(lo), hi: triple(hi) }, iorigin, -1), boxOfSize(size)) ?? []
  );
}
