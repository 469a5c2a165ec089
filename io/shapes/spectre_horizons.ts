/** The horizons in SpECTRE's files: which there are, and which of them belong to a slice's time. */
import { InputError } from "../../core/errors.ts";
import { extent, groupBy } from "../../core/math/arrays.ts";
import { type Shape, trimmed } from "../../core/surface/shape.ts";
import { Attributes, type Hdf5File } from "../containers/hdf5/file.ts";
import { Hdf5Reader } from "../containers/hdf5/reader.ts";
import { listOf } from "../text.ts";
import { observationsOf, shapeFromPoints } from "./spectre_points.ts";
import { frameOf, rowTimesOf, shapeFromRow } from "./spectre_table.ts";
import { requireStarShaped } from "./star_shaped.ts";

/** One horizon through time, in one subfile. It is plain data, and can go to another thread. */
export interface HorizonTrack {
  path: string;
  subfile: string;
  frame: string;
  times: number[];
  /** The group of each time, for points. A table has a row for each. */
  groups?: string[];
}

const MOST_DEPTH = 4;
const MOST_GROUPS = 1000;
/** Two times are the same when they differ by this share of the latest. */
const SAME_TIME = 1e-10;
/** Degrees with coefficients below this share of the radius are round-off, and only cost time. */
const NEGLIGIBLE = 1e-13;

function subfilesOf(file: Hdf5File): string[] {
  const subfiles: string[] = [];
  const groups = [""];
  for (const group of groups) {
    for (const name of file.members(group || "/") ?? []) {
      const path = `${group}/${name}`;
      if (/\.(vol|dat)$/.test(name)) subfiles.push(path);
      else if (path.split("/").length <= MOST_DEPTH && groups.length < MOST_GROUPS) {
        groups.push(path);
      }
    }
  }
  return subfiles;
}

function nameOf({ path, subfile }: Pick<HorizonTrack, "path" | "subfile">): string {
  return `${subfile.slice(1)} in ${path}`;
}

function trackOf(file: Hdf5File, path: string, subfile: string): HorizonTrack | undefined {
  // The boundary of an excision is saved as a horizon is.
  if (/Excision/.test(subfile)) return undefined;
  if (subfile.endsWith(".dat")) {
    const frame = frameOf(file, subfile);
    if (!frame) return undefined;
    return { path, subfile, frame, times: rowTimesOf(file, subfile, nameOf({ path, subfile })) };
  }
  if (new Attributes(file, subfile).number("dimension") !== 2) return undefined;
  const observations = observationsOf(file, subfile);
  const times = observations.map(({ time }) => time);
  return {
    path,
    subfile,
    frame: "Inertial",
    times,
    groups: observations.map(({ group }) => group),
  };
}

function withReader<T>(use: (hdf5: Hdf5Reader) => T): T {
  const hdf5 = new Hdf5Reader();
  try {
    return use(hdf5);
  } finally {
    hdf5.close();
  }
}

function wrongFrame(track: HorizonTrack): string {
  return `Cannot use ${nameOf(track)}: its coefficients are in the ${track.frame} frame, which ` +
    "moves against the data's inertial coordinates. The surfaces file has the same horizon as " +
    "inertial points";
}

/** The horizons in one file. It reads their times, and no shape. */
export function horizonTracks(path: string): HorizonTrack[] {
  const tracks = withReader((hdf5) =>
    hdf5.with(path, (file) => subfilesOf(file).flatMap((name) => trackOf(file, path, name) ?? []))
  ).filter(({ times }) => times.length > 0);
  if (tracks.length === 0) {
    throw new InputError(
      `Cannot use ${path} as a shape: it contains none of SpECTRE's horizons, neither as points ` +
        "(a .vol of dimension 2) nor as Y_lm coefficients (a .dat)",
    );
  }
  const undated = tracks.find(({ times }) => !times.every(Number.isFinite));
  if (undated) throw new InputError(`Cannot read ${nameOf(undated)}: a surface has no valid time`);
  if (!tracks.some(isInertial)) throw new InputError(wrongFrame(tracks[0]));
  return tracks;
}

function isInertial({ frame }: HorizonTrack): boolean {
  return frame === "Inertial";
}

/** "AhA" of `AhA.vol`, `AhA/Coordinates.vol`, `AhA/Coefficients.dat` and `ObservationAhA_Ylm.dat`. */
function horizonOf({ subfile }: HorizonTrack): string {
  return subfile.replace(/^\/(Observation)?|(\/Coordinates|\/Coefficients|_Ylm)?\.\w+$/g, "");
}

/** The last entry at a time, since a restart may repeat one; −1 if there is none. */
function indexAt({ times }: HorizonTrack, time: number): number {
  const tolerance = SAME_TIME * Math.max(...extent(times).map(Math.abs));
  return times.findLastIndex((own) => Math.abs(own - time) <= tolerance);
}

export function hasHorizonAt(tracks: readonly HorizonTrack[], time: number): boolean {
  return tracks.some((track) => isInertial(track) && indexAt(track, time) >= 0);
}

export function timesOf(tracks: readonly HorizonTrack[]): number[] {
  return [...new Set(tracks.filter(isInertial).flatMap(({ times }) => times))].sort((a, b) =>
    a - b
  );
}

function readAt(hdf5: Hdf5Reader, track: HorizonTrack, time: number): Shape {
  const index = indexAt(track, time);
  const name = `${nameOf(track)} at time ${time}`;
  const shape = hdf5.with(
    track.path,
    (file) =>
      track.groups
        ? shapeFromPoints(file, track.groups[index], name)
        : shapeFromRow(file, track.subfile, index, name),
  );
  return trimmed(requireStarShaped(shape, name), NEGLIGIBLE);
}

/** The time to read: the slice's, or else the only one that there is. */
function chooseTime(tracks: readonly HorizonTrack[], time: number, notes: string[]): number {
  if (hasHorizonAt(tracks, time)) return time;
  const unusable = tracks.find((track) => indexAt(track, time) >= 0);
  if (unusable) throw new InputError(wrongFrame(unusable));
  const times = timesOf(tracks);
  const files = listOf([...new Set(tracks.map(({ path }) => path))]);
  if (times.length === 1) {
    notes.push(`The surface in ${files} is of time ${times[0]}, but the slice is of time ${time}`);
    return times[0];
  }
  const nearest = [times.findLast((t) => t < time), times.find((t) => t > time)];
  throw new InputError(
    `Cannot find a surface at the slice's time ${time} in ${files}: its ${times.length} times run ` +
      `from ${times[0]} to ${times.at(-1)}, and come nearest at ` +
      nearest.filter((t) => t !== undefined).join(" and "),
  );
}

/** Every horizon at a slice's time, in the order of their names, with what the user should know. */
export function shapesAtTime(
  tracks: readonly HorizonTrack[],
  sliceTime: number,
): { shapes: Shape[]; notes: string[] } {
  const notes: string[] = [];
  const time = chooseTime(tracks, sliceTime, notes);
  const horizons = [...groupBy(tracks, horizonOf)].sort(([a], [b]) => a < b ? -1 : 1);
  const chosen = horizons.flatMap(([horizon, versions]) => {
    const present = versions.filter((track) => indexAt(track, time) >= 0);
    const usable = present.filter(isInertial);
    // Points need no convention of signs, and of two segments the later one holds.
    const best = usable.findLast(({ groups }) => groups) ?? usable.at(-1);
    const [first, last] = extent(versions.flatMap(({ times }) => times));
    if (best && usable.some(({ path }) => path !== best.path)) {
      notes.push(`Several files contain ${horizon} at time ${time}; it is taken from ${best.path}`);
    } else if (!best && present.length > 0) notes.push(wrongFrame(present[0]));
    else if (!best && first < time && time < last) {
      notes.push(`${nameOf(versions[0])} has no surface at time ${time}, and is left out`);
    }
    return best ?? [];
  });
  return { shapes: withReader((hdf5) => chosen.map((track) => readAt(hdf5, track, time))), notes };
}
