/** Joins the datasets of one iteration into patches, and decides which of their points to trust. */
import { InputError } from "../../../core/errors.ts";
import { type Vec3, vec3 } from "../../../core/math/vector.ts";
import {
  boundingBox,
  boxOfSize,
  intersection,
  overlaps,
  shifted,
  sizeOf,
} from "../../../core/slice/box.ts";
import type { Patch } from "../../../core/slice/patch.ts";
import type { Box } from "../../../core/slice/slice.ts";
import type { Geometry, Located } from "./data_file.ts";
import { sameTime } from "../versions.ts";
import { boxReader, TileCache } from "../box_reader.ts";
import { type FieldSource, hdf5Box } from "../hdf5_box.ts";
import type { Hdf5Reader } from "../../containers/hdf5/reader.ts";
import { listOf } from "../../text.ts";
import { shortName } from "../../cactus/variable_schemes.ts";

export interface PatchSet {
  patches: Patch[];
  time: number;
  precision: "single" | "double";
  /** For each axis, whether the data may reach the lower boundary of the domain. */
  reachLowFace: boolean[];
  warnings: string[];
}

/** One component, with every variable. */
interface Component {
  level: number;
  geometry: Geometry;
  sources: FieldSource[];
  stored: ReturnType<typeof hdf5Box>;
}

/** The datasets of each component, on the levels that hold every variable. */
function componentsOf(datasets: readonly Located[][], warnings: string[]): Located[][] {
  const { path } = datasets[0][0].file;
  const levels = [...new Set(datasets.flat().map(({ level }) => level))];
  const partial = levels.filter((level) =>
    datasets.some((list) => list.every((entry) => entry.level !== level))
  );
  if (partial.length === levels.length) {
    throw new InputError(`Cannot use ${path}: no refinement level holds all the variables`);
  }
  if (partial.length > 0) {
    warnings.push(
      `Level ${listOf(partial)} lacks some variables in ${path} or beside it, and is left out`,
    );
  }
  const keyOf = ({ level, map, component }: Located): string => `${level} ${map} ${component}`;
  const byComponent = (list: Located[]): Map<string, Located> =>
    new Map(list.map((entry) => [keyOf(entry), entry]));
  const tables = datasets.map(byComponent);
  const wanted = byComponent(datasets.flat().filter(({ level }) => !partial.includes(level)));
  return [...wanted].map(([key, { level, component, iteration }]) =>
    tables.map((table, v) => {
      const entry = table.get(key), { file, variable } = datasets[v][0];
      if (entry) return entry;
      const what = `component ${component} of ${shortName(variable)} on level ${level}`;
      throw new InputError(
        `Cannot read ${file.path}: ${what} is missing at iteration ${iteration}`,
      );
    })
  );
}

/** `datasets` has the datasets of each variable in turn. */
export function buildPatches(hdf5: Hdf5Reader, datasets: readonly Located[][]): PatchSet {
  const warnings: string[] = [], cache = new TileCache(), { path } = datasets[0][0].file;
  const all = componentsOf(datasets, warnings).map((entries) => joinVariables(hdf5, entries));
  const cartesian = all.filter(({ geometry }) => geometry.cartesian);
  if (cartesian.length === 0) {
    throw new InputError(
      `Cannot use ${path}: it holds multi-patch data, and no patch is marked as Cartesian`,
    );
  }
  if (cartesian.length < all.length) {
    warnings.push(`Only the Cartesian patch of the multi-patch data in ${path} is used`);
  }

  const { time, spacing } = cartesian.reduce((a, b) => b.level > a.level ? b : a).geometry;
  const stale = [
    ...new Set(
      cartesian.filter((c) => !sameTime(c.geometry.time, time, spacing[0])).map((c) => c.level),
    ),
  ];
  const components = cartesian.filter(({ level }) => !stale.includes(level));
  if (components.length === 0) {
    throw new InputError(
      `Cannot use ${path}: the pieces of its finest level are at different times`,
    );
  }
  if (stale.length > 0) {
    warnings.push(
      `Level ${listOf(stale)} of ${path} is at another time than the finest, and is left out`,
    );
  }
  const isSingle = components.some(({ stored }) => stored.isSingle);
  return {
    patches: components.map((c) => patchOf(c, components, cache)),
    time,
    precision: isSingle ? "single" : "double",
    reachLowFace: [0, 2, 4].map((face) =>
      components.some((c) => c.geometry.boundary[face] ?? true)
    ),
    warnings,
  };
}

/** Where `other` begins, in the indices of `base`. */
function offsetOf(other: Geometry, base: Geometry): Vec3 {
  return vec3((i) => (other.origin[i] - base.origin[i]) / base.spacing[i]);
}

/** Variables may have been written with and without ghost points, so only their common box is kept. */
function joinVariables(hdf5: Hdf5Reader, entries: readonly Located[]): Component {
  const geometries = entries.map((entry) => entry.file.geometry(entry)), [base] = geometries;
  let common = boxOfSize(base.size);
  const starts = geometries.map((geometry, v) => {
    const exact = offsetOf(geometry, base), start = vec3((i) => Math.round(exact[i]));
    const aligned = start.every((n, i) =>
      Math.abs(n - exact[i]) + Math.abs(geometry.spacing[i] / base.spacing[i] - 1) < 1e-5
    );
    const overlap = aligned ? intersection(common, boxOfSize(geometry.size, start)) : undefined;
    if (overlap && sameTime(geometry.time, base.time, base.spacing[0])) {
      return common = overlap, start;
    }
    throw new InputError(
      `Cannot combine "${entries[v].dataset}" of ${entries[v].file.path} with "${
        entries[0].dataset
      }" of ` +
        `${entries[0].file.path}: they are ${
          overlap ? "at different times" : "on different grids"
        }`,
    );
  });
  const geometry = {
    ...base,
    origin: vec3((i) => base.origin[i] + common.lo[i] * base.spacing[i]),
    size: sizeOf(common),
    active: base.active?.flatMap((box) => intersection(box, common) ?? []).map((box) =>
      shifted(box, common.lo, -1)
    ),
  };
  const sources = entries.map(({ file, dataset }, v) => ({
    path: file.path,
    dataset,
    shift: vec3((i) => common.lo[i] - starts[v][i]),
  }));
  return {
    level: entries[0].level,
    geometry,
    sources,
    stored: hdf5Box(hdf5, sources, geometry),
  };
}

function patchOf(component: Component, all: readonly Component[], cache: TileCache): Patch {
  const { level, geometry, sources, stored } = component, { origin, spacing, size } = geometry;
  const neighbours = (): Geometry[] =>
    all.filter((c) => c !== component && c.level === level).map((c) => c.geometry);
  const trust = geometry.active
    ? recordedTrust(geometry, geometry.active)
    : inferredTrust(geometry, neighbours());
  return {
    level,
    origin,
    spacing,
    size,
    ...trust,
    read: boxReader(stored, cache),
    sourceOf: (field) => sources[field].path,
  };
}

/** Ghost and buffer points are a last resort. Outer boundary points may hold anything, and are never used. */
function recordedTrust(
  { size, boundary }: Geometry,
  active: Box[],
): Pick<Patch, "valid" | "fallback"> {
  if (active.length === 0) {
    return { valid: [], fallback: boundary.includes(true) ? undefined : boxOfSize(size) };
  }
  const { lo, hi } = boundingBox(active);
  return {
    valid: active,
    fallback: {
      lo: vec3((i) => boundary[2 * i] ? lo[i] : 0),
      hi: vec3((i) => boundary[2 * i + 1] ? hi[i] : size[i] - 1),
    },
  };
}

/** Old files do not say which points were evolved: distrust a ghost width wherever no neighbour continues the level. */
function inferredTrust(
  geometry: Geometry,
  neighbours: readonly Geometry[],
): Pick<Patch, "valid" | "fallback"> {
  const { size, ghosts } = geometry, whole = boxOfSize(size);
  const others = neighbours.map((other) =>
    boxOfSize(other.size, vec3((i) => Math.round(offsetOf(other, geometry)[i])))
  );
  const margin = (axis: number, beyond: number): number => {
    const layer = {
      lo: vec3((i) => i === axis ? beyond : 0),
      hi: vec3((i) => i === axis ? beyond : whole.hi[i]),
    };
    return others.some((other) => overlaps(other, layer)) ? 0 : ghosts[axis] ?? 0;
  };
  const core = intersection({
    lo: vec3((i) => margin(i, -1)),
    hi: vec3((i) => whole.hi[i] - margin(i, size[i])),
  }, whole);
  return { valid: core ? [core] : [], fallback: whole };
}
