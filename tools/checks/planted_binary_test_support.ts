/** A series folder of a precessing binary that merges, with every number in closed form. */
import { analyze } from "../../core/analysis/analyze.ts";
import {
  add,
  cross,
  dot,
  frameAbout,
  norm,
  scale,
  unit,
  type Vec3,
} from "../../core/math/vector.ts";
import { turned } from "../../core/series/two_body.ts";
import { SeriesFolder } from "../../io/store/folder.ts";
import { kerr } from "../../synthetic/kerr.ts";
import { plantedResult } from "../../validate/planted_series.ts";
import { recordOf } from "../test_support.ts";

const [X, Y, Z] = frameAbout(unit([0.4, -0.7, 0.5]));
const ORIGIN: Vec3 = [0.31, -0.17, 0.23];
const [TILT, PRECESSION, RATE] = [0.3, 2e-3, 0.02];
/** The lighter hole is found first. */
export const MASSES = [1.1, 0.6];
export const REMNANT = { mass: 1.6, chi: add(scale(Z, 0.6), X, 0.25) };
/** Midway between two slices. */
export const MERGER = 201;

/** Rigid rotations about the normal N and about Z have the angular velocity RATE N + PRECESSION Z. */
export function binaryAt(
  t: number,
): { centers: Vec3[]; chis: Vec3[]; omega: Vec3; chiEff: number } {
  const precessed = (vector: Vec3): Vec3 => turned(vector, Z, PRECESSION * t);
  const normal = precessed(turned(Z, X, TILT));
  const n = turned(precessed(X), normal, RATE * t);
  const omega = cross(n, cross(add(scale(normal, RATE), Z, PRECESSION), n));
  const chis = [add(scale(Y, 0.2), Z, 0.6), add(scale(X, -0.75), Z, -0.2)].map(precessed);
  const chiEff = dot(add(scale(chis[0], MASSES[0]), chis[1], MASSES[1]), unit(omega)) / 1.7;
  const centers = [0.35, -0.65].map((share) => add(ORIGIN, n, share * (14 - t / 50)));
  return { centers, chis, omega, chiEff };
}

/** `countAt` says how many of the holes a slice shows, the lighter first. */
export function plantBinary(
  path: string,
  times: readonly number[],
  countAt = (_time: number): number => 2,
): SeriesFolder {
  // A stored horizon must have every part, so a measured one supplies those that are not planted.
  const { slice, horizon } = kerr({ mass: 0.8, spin: 0.6 });
  const [rest] = analyze(slice, { shapes: horizon && [horizon], lmax: 4, quick: true }).horizons;
  const hole = (mass: number, chi: Vec3, center: Vec3, radius = 1) => {
    const area = 8 * Math.PI * mass ** 2 * (1 + Math.sqrt(1 - dot(chi, chi)));
    const spin = norm(chi) * mass ** 2;
    const planted = plantedResult({ area, spin, axis: unit(chi), center, error: 1e-9 });
    const surface = { center, radius: [Math.sqrt(4 * Math.PI) * radius] };
    return { ...rest, ...planted, surface, resolution: rest.resolution };
  };
  const folder = new SeriesFolder(path);
  folder.writeManifest({ format: 1, settings: {}, inputs: [], iterations: [...times.keys()] });
  times.forEach((time, k) => {
    const { centers, chis } = binaryAt(time);
    const horizons = time > MERGER
      ? [hole(REMNANT.mass, REMNANT.chi, ORIGIN, 9)]
      : [1, 0].slice(0, countAt(time)).map((i) => hole(MASSES[i], chis[i], centers[i]));
    folder.writeSlice({ ...recordOf(k, horizons), time } as never);
  });
  return folder;
}
