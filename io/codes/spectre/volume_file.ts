/** What one of SpECTRE's files holds: its subfiles, and the times of their observations. */
import { basename, dirname, join, sep } from "node:path";
import { InputError } from "../../../core/errors.ts";
import { Attributes, type Hdf5File } from "../../containers/hdf5/file.ts";
import type { Hdf5Reader } from "../../containers/hdf5/reader.ts";

/** Where a file stands among those of a run. */
export interface FileName {
  /** The folder above any segment, with the stem that the nodes' files share. */
  run: string;
  /** −1 outside the folders of segments. */
  segment: number;
  node: number;
}

/** A `.vol` group. Its variables are those of its first observation. */
export interface Subfile {
  name: string;
  dimensions: number;
  variables: string[];
  observations: { group: string; value: number }[];
}

export interface VolumeFile extends FileName {
  path: string;
  subfiles: Subfile[];
  /** Whether its input file is that of the elliptic solver. */
  isFromSolver: boolean;
}

/** Subfiles lie at most so deep, and another code's file is known by so many of its members. */
const SEARCH = { depth: 3, members: 100 };

const NO_VARIABLE =
  /^(grid_names|total_extents|bases|quadratures|domain|functions_of_time|\w*connectivity|ElementId|BlockId)$/;

const SEGMENT = /^(|.*?[/\\])(?:(\d+)_(?:Inspiral|Ringdown)[/\\])?(?:Segment_(\d+)[/\\])?$/s;

export function fileNameOf(path: string): FileName {
  const [, stem, node] = /^(.*?)(\d*)(?:\.\w+)?$/s.exec(basename(path)) ?? [];
  // Runs have Segment_0003, or 002_Ringdown/Segment_0003, or since 2026 0013_Ringdown.
  const [, folder, stage, segment] = SEGMENT.exec(dirname(path) + sep) ?? [];
  const number = stage && segment
    ? 1e4 * Number(stage) + Number(segment)
    : Number(stage ?? segment ?? -1);
  return { run: join(folder, stem), segment: number, node: Number(node) };
}

/** Undefined for a file of another code. */
export function readVolumeFile(hdf5: Hdf5Reader, path: string): VolumeFile | undefined {
  return hdf5.with(path, (file) => {
    const root = new Attributes(file, "/");
    const isMarked = root.has("header.hdr") || root.has("InputSource.yaml");
    const names = subfilesIn(file, "", isMarked ? SEARCH.depth : 1);
    if (names.length === 0) return undefined;
    const input = root.text("InputSource.yaml") ?? "";
    return {
      path,
      ...fileNameOf(path),
      subfiles: names.map((name) => readSubfile(file, name, path)),
      isFromSolver: /^\s*(Executable:\s*\S*SolveXcts|NonlinearSolver:)/m.test(input),
    };
  });
}

function subfilesIn(file: Hdf5File, group: string, depth: number): string[] {
  if (depth === 0) return [];
  return (file.members(group || "/", { most: SEARCH.members }) ?? []).flatMap((name) =>
    name.endsWith(".vol") ? `${group}/${name}` : subfilesIn(file, `${group}/${name}`, depth - 1)
  );
}

function readSubfile(file: Hdf5File, name: string, path: string): Subfile {
  const observations = (file.members(name, { prefix: "ObservationId" }) ?? []).map((id) => {
    const group = `${name}/${id}`;
    const value = new Attributes(file, group).number("observation_value") ?? NaN;
    if (Number.isFinite(value)) return { group, value };
    throw new InputError(`Cannot read ${path}: ${group} has no finite observation_value`);
  }).sort((a, b) => a.value - b.value);
  const datasets = observations.length > 0 ? file.members(observations[0].group) ?? [] : [];
  return {
    name,
    dimensions: new Attributes(file, name).number("dimension") ?? 3,
    variables: datasets.filter((dataset) => !NO_VARIABLE.test(dataset)),
    observations,
  };
}
