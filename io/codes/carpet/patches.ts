/** Joins the datasets of one iteration into patches, and decides which of their points to trust. */
import { InputError } from "../../../core/errors.ts";
import { cached, once } from "../../../core/math/memo.ts";
import { type Vec3, vec3 } from "../../../core/math/vector.ts";
import {
  boundingBox,
  boxOfSize,
  contains,
  intersection,
  overlaps,
  shifted,
  sizeOf,
} from "../../../core/slice/box.ts";
import type { Patch } from "../../../core/grid/patch.ts";
import type { Box } from "../../../core/slice/slice.ts";
import type { StoredGrids } from "../../grids/stored_grids.ts";
import type { DataFile, Dataset, Geometry, Place } from "./data_file.ts";
import { sameTime } from "../versions.ts";
import { boxReader } from "../box_reader.ts";
import { type FieldSource, hdf5Box } from "../hdf5_box.ts";
import type { Hdf5Reader } from "../../containers/hdf5/reader.ts";
import { listOf } from "../../text.ts";
import { shortName } from "../../cactus/variable_schemes.ts";

type PatchSet = Pick<
  StoredGrids,
  "patches" | "time" | "precision" | "staleLevels" | "beyond" | "warnings"
>;

/** One component, with every variable. */
interface Component {
  level: number;
  geometry: Geometry;
  entries: readonly Dataset[];
  /** Looks at every dataset, which only the components that are read need. */
  stored(): ReturnType<typeof hdf5Box>;
}

/** The datasets of each component, on the levels that hold every variable. */
function componentsOf(datasets: readonly Dataset[][], warnings: string[]): Dataset[][] {
  const { path } = datasets[0][0].file;
  const levelsOf = datasets.map((list) => new Set(list.map(({ level }) => level)));
  const levels = [...new Set(levelsOf.flatMap((own) => [...own]))];
  const partial = levels.filter((level) => levelsOf.some((own) => !own.has(level)));
  if (partial.length === levels.length) {
    throw new InputError(`Cannot use ${path}: no refinement level contains all the variables`);
  }
  if (partial.length > 0) {
    warnings.push(
      `Level ${listOf(partial)} lacks some variables in ${path} or beside it, and is left out`,
    );
  }
  const components = new Map<string, { some: Dataset; row: (Dataset | undefined)[] }>();
  datasets.forEach((list, v) => {
    for (const entry of list.filter(({ level }) => !partial.includes(level))) {
      const key = `${entry.level} ${entry.map} ${entry.component}`;
      cached(components, key, () => ({ some: entry, row: [] })).row[v] = entry;
    }
  });
  return [...components.values()].map(({ some: { level, component, iteration }, row }) =>
    datasets.map(([{ file, variable }], v) => {
      if (row[v]) return row[v];
      const what = `component ${component} of ${shortName(variable)} on level ${level}`;
      throw new InputError(
        `Cannot read ${file.path}: ${what} is missing at iteration ${iteration}`,
      );
    })
  );
}

/** `datasets` has the datasets of each variable in turn. */
export function buildPatches(hdf5: Hdf5Reader, datasets: readonly Dataset[][]): PatchSet {
  const warnings: string[] = [];
  const { path } = datasets[0][0].file;
  const all = componentsOf(datasets, warnings).map((entries) => joinVariables(hdf5, entries));
  const cartesian = all.filter(({ geometry }) => geometry.cartesian);
  if (cartesian.length === 0) {
    throw new InputError(
      `Cannot use ${path}: it contains multi-patch data, and no patch is marked as Cartesian`,
    );
  }
  // Each patch may have a file of its own.
  const hasOthers = datasets[0][0].map !== undefined;
  if (hasOthers) {
    warnings.push(`Only the Cartesian patch of the multi-patch data in ${path} is used`);
  }

  const { time, spacing } = cartesian.reduce((a, b) => b.level > a.level ? b : a).geometry;
  const isStale = (c: Component): boolean => !sameTime(c.geometry.time, time, spacing[0]);
  return {
    patches: cartesian.map((c) => patchOf(c, cartesian)),
    time,
    precision: cartesian[0].stored().isSingle ? "single" : "double",
    beyond: hasOthers
      ? `Cannot use ${path}: the horizon lies beyond its Cartesian patch, and Llama's curved patches are not read. ` +
        "Interpolate the data onto a box around the hole, and save that as a slice file"
      : undefined,
    staleLevels: cartesian.filter(isStale).map(({ level }) => level),
    warnings,
  };
}

/** Where `other` begins, in the indices of `base`. */
function offsetOf(other: Place, base: Place): Vec3 {
  return vec3((i) => (other.origin[i] - base.origin[i]) / base.spacing[i]);
}

/**
 * Variables of different files may have been written with and without ghost points, so only their
 * common box is kept. Those of one file are taken to agree, until they are read.
 */
function joinVariables(hdf5: Hdf5Reader, entries: readonly Dataset[]): Component {
  const first = entries[0].file.geometry(entries[0]);
  const byFile = new Map<DataFile, Place>([[entries[0].file, first]]);
  const assumed = entries.map((entry) => cached(byFile, entry.file, () => entry.file.place(entry)));
  const geometry = byFile.size > 1 ? cropped(first, commonPart(entries, assumed).common) : first;
  const stored = (): ReturnType<typeof hdf5Box> => {
    const { starts } = commonPart(entries, entries.map((e) => e.file.place(e)), geometry);
    const sources = entries.map(({ file, dataset }, v): FieldSource => (
      { path: file.path, dataset, shift: vec3((i) => 0 - starts[v][i]) }
    ));
    return hdf5Box(hdf5, sources, geometry);
  };
  return { level: entries[0].level, geometry, entries, stored };
}

/** The box that all datasets hold, and where each begins. If one is `required`, they must hold that. */
function commonPart(
  entries: readonly Dataset[],
  geometries: readonly Place[],
  required?: Place,
): { common: Box; starts: Vec3[] } {
  const base = required ?? geometries[0];
  let common = boxOfSize(base.size);
  const starts = geometries.map((geometry, v) => {
    const exact = offsetOf(geometry, base);
    const start = vec3((i) => Math.round(exact[i]));
    const aligned = start.every((n, i) =>
      Math.abs(n - exact[i]) + Math.abs(geometry.spacing[i] / base.spacing[i] - 1) < 1e-5
    );
    const overlap = aligned ? intersection(common, boxOfSize(geometry.size, start)) : undefined;
    const fits = overlap && (!required || contains(overlap, common));
    if (fits && sameTime(geometry.time, base.time, base.spacing[0])) {
      common = overlap;
      return start;
    }
    const [own, first] = [entries[v], entries[0]].map((e) => `"${e.dataset}" of ${e.file.path}`);
    const cause = fits ? "at different times" : "on different grids";
    throw new InputError(`Cannot combine ${own} with ${first}: they are ${cause}`);
  });
  return { common, starts };
}

function cropped(base: Geometry, common: Box): Geometry {
  return {
    ...base,
    origin: vec3((i) => base.origin[i] + common.lo[i] * base.spacing[i]),
    size: sizeOf(common),
    active: base.active?.flatMap((box) => intersection(box, common) ?? []).map((box) =>
      shifted(box, common.lo, -1)
    ),
  };
}

function patchOf(component: Component, all: readonly Component[]): Patch {
  const { level, geometry, entries, stored } = component;
  const { origin, spacing, size } = geometry;
  const reader = once(() => boxReader(stored()));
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
    read: (...request) => reader()(...request),
    sourceOf: (field) => entries[field].file.path,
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

/**
 * Old files and joined components do not say which points were evolved. Ghost and buffer points are
 * then distrusted wherever no neighbour continues the level.
 */
function inferredTrust(
  geometry: Geometry,
  neighbours: readonly Geometry[],
): Pick<Patch, "valid" | "fallback"> {
  const { size, ghosts, buffers, boundary } = geometry;
  const whole = boxOfSize(size);
  const others = neighbours.map((other) =>
    boxOfSize(other.size, vec3((i) => Math.round(offsetOf(other, geometry)[i])))
  );
  const margin = (axis: number, beyond: number): number => {
    const layer = {
      lo: vec3((i) => i === axis ? beyond : 0),
      hi: vec3((i) => i === axis ? beyond : whole.hi[i]),
    };
    if (others.some((other) => overlaps(other, layer))) return 0;
    return (ghosts[axis] ?? 0) + (boundary[2 * axis + Number(beyond > 0)] ? 0 : buffers);
  };
  const core = intersection({
    lo: vec3((i) => margin(i, -1)),
    hi: vec3((i) => whole.hi[i] - margin(i, size[i])),
  }, whole);
  return { valid: core ? [core] : [], fallback: whole };
}
