import { existsSync, statSync } from "node:fs";
import { basename } from "node:path";
import { InputError } from "../../core/errors.ts";
import type { Shape } from "../../core/surface/shape.ts";
import { fitDegree, fitShape } from "../../core/surface/shape_fit.ts";
import { hasHdf5Signature, prepareFor } from "../containers/hdf5/reader.ts";
import { parseAhFinderDirect } from "./ahfinderdirect.ts";
import { isBhahaha, parseBhahaha } from "./bhahaha.ts";
import { readText } from "../text.ts";
import { isJson, parseResultShapes } from "./result_shapes.ts";
import { type HorizonTrack, horizonTracks, shapesAtTime, timesOf } from "./spectre_horizons.ts";
import { requireStarShaped } from "./star_shaped.ts";

/** A further `.it<k>` would mark an unconverged step of the finder. */
const SHAPE_NAME = /^h\.t(\d+)\.ah\d+\.gp$/i;

/** The iteration in the name of a shape file. */
function shapeIteration(path: string): number | undefined {
  const match = SHAPE_NAME.exec(basename(path));
  return match ? Number(match[1]) : undefined;
}

export function shapeFilesAmong(paths: readonly string[]): { path: string; iteration: number }[] {
  return paths.flatMap((path) => {
    const iteration = shapeIteration(path);
    return iteration === undefined ? [] : [{ path, iteration }];
  });
}

/** A guess needs only the outline. */
const ROUGH_LMAX = 6;
const ROUGH_RAYS = 400;

/** The surface in the text of a shape file of AHFinderDirect or BHaHAHA. */
export function parseShape(
  text: string,
  name: string,
  { rough = false }: { rough?: boolean } = {},
): Shape {
  const { center, rays } = (isBhahaha(text) ? parseBhahaha : parseAhFinderDirect)(text, name);
  // Multiples of the golden ratio pick rays evenly, whatever the length of a patch's rows.
  const some = rays.filter((_, k) => k * 0.6180339887 % 1 < ROUGH_RAYS / rays.length);
  const shape = rough
    ? { center, coefficients: fitDegree(some, ROUGH_LMAX).coefficients }
    : fitShape(center, rays);
  return requireStarShaped(shape, name);
}

/** A pipe can be read only once, and is taken for text. */
function isHdf5(path: string): boolean {
  return existsSync(path) && statSync(path).isFile() && hasHdf5Signature(path);
}

function readTextShapes(path: string): { shapes: Shape[]; iteration?: number } {
  const text = readText(path);
  if (isJson(text)) return parseResultShapes(text, path);
  return { shapes: [parseShape(text, path)], iteration: shapeIteration(path) };
}

/** Reads a shape file of AHFinderDirect or BHaHAHA, or a result with one horizon. */
export function readShape(path: string): Shape {
  if (isHdf5(path)) {
    throw new InputError(
      `Cannot read ${path} as one shape: it is HDF5; readShapes takes SpECTRE's horizons`,
    );
  }
  const { shapes } = readTextShapes(path);
  if (shapes.length === 1) return shapes[0];
  throw new InputError(
    `Cannot read ${path} as one shape: it contains ${shapes.length}; readShapes gives them all`,
  );
}

/** The shapes in text files with their iterations, and the horizons in SpECTRE's, whose shapes depend on the time. */
export async function openShapeFiles(
  paths: readonly string[],
): Promise<{ shapes: Shape[]; tracks: HorizonTrack[]; iterations: number[] }> {
  const texts = paths.filter((path) => !isHdf5(path)).map(readTextShapes);
  await prepareFor(paths.filter(isHdf5));
  const tracks = paths.filter(isHdf5).flatMap(horizonTracks);
  return {
    shapes: texts.flatMap(({ shapes }) => shapes),
    tracks,
    iterations: [...new Set(texts.flatMap(({ iteration }) => iteration ?? []))],
  };
}

/** Reads any file that `--shape` takes. Of SpECTRE's it gives every horizon at `time`, by default the first. */
export async function readShapes(path: string, { time }: { time?: number } = {}): Promise<Shape[]> {
  const { shapes, tracks } = await openShapeFiles([path]);
  if (tracks.length === 0) return shapes;
  const read = shapesAtTime(tracks, time ?? timesOf(tracks)[0]);
  // A list of shapes has no place for a warning.
  if (read.notes.length > 0) throw new InputError(read.notes.join("\n"));
  return read.shapes;
}

export function readRoughShape(path: string): Shape {
  return parseShape(readText(path), path, { rough: true });
}
