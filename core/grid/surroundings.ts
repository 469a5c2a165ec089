/** The grid points that an analysis of some surfaces can use, at any order and with its error estimates. */
import { orNone } from "../errors.ts";
import { extent, range } from "../math/arrays.ts";
import { isPositiveDefinite } from "../math/symmetric.ts";
import { add, distance, vec3, vectorAt } from "../math/vector.ts";
import { countOf, intersection, shifted, simplified, without } from "../slice/box.ts";
import { componentsOf, type Fields, mapFields } from "../slice/fields.ts";
import type { Box } from "../slice/slice.ts";
import { gaussGrid } from "../sphere/grid.ts";
import { positionsOf, type Shape } from "../surface/shape.ts";
import { admValues, fieldCount } from "./evolved_variables.ts";
import type { GridSlice } from "./grid_slice.ts";
import { buildLevels } from "./hierarchy.ts";
import type { Level } from "./level.ts";
import type { Patch } from "./patch.ts";
import { imagesOfBox, type Symmetry } from "./symmetry.ts";

/** The error estimates of order 8 compare with a stencil of this many points. */
const WIDEST = 12;
/** Cells by which a surface may move with the order, or bulge between the points that stand for it. */
const SLACK = 2;
/** How many cells a stencil reaches from its position: when it is centred, and when it is not. */
const REACH = { centred: WIDEST / 2 + SLACK, shifted: WIDEST - 1 + SLACK };
const RINGS = 24;

/** A box of γ_ij and K_ij. */
export interface Cutout extends Omit<Patch, "valid" | "fallback"> {
  /** True for ghost and buffer points. */
  isBuffer: boolean;
}

export interface Cutouts {
  cutouts: Cutout[];
  /** The same boxes of the lapse and the shift, with NaN where those were not saved. */
  fields: Fields<Patch[]>;
}

/** A field on another mesh, or one that cannot be read, is left out. */
export function fieldsIn(
  cutouts: readonly Cutout[],
  stored: Fields<() => readonly Patch[]> = {},
): Cutouts["fields"] {
  return mapFields(stored, (patches, name) => {
    const levels = orNone(() => [...buildLevels(patches(), componentsOf(name))]);
    const parts = cutouts.flatMap((cutout): Patch[] => {
      const level = levels.find(({ number }) => number === cutout.level);
      const first = level?.indexOf(cutout.origin) ?? [0, 0, 0];
      const corner = vec3((i) => Math.round(first[i]));
      if (
        level &&
        distance(first, corner) + distance(level.spacing, cutout.spacing) / cutout.spacing[0] > 1e-4
      ) return [];
      const read: Patch["read"] = (part, step) =>
        level?.read(shifted(part, corner), step) ??
          new Float64Array(countOf(part, step) * componentsOf(name)).fill(NaN);
      return [{ ...cutout, read }];
    });
    return levels.length > 0 && parts.length === cutouts.length ? parts : undefined;
  });
}

export interface Stored {
  /** Without their images. */
  patches: readonly Patch[];
  symmetries: readonly Symmetry[];
  /** What they give. */
  slice: GridSlice;
}

/** What is wanted of one level, in coordinates. */
interface Zone {
  level: number;
  box: Box;
  needsBuffers: boolean;
}

/** The stored points around some surfaces, with all that they enclose. Without surfaces, every point. */
export function surroundings(stored: Stored, surfaces?: readonly Shape[]): Cutout[] {
  const { patches, symmetries, slice } = stored;
  const { variables } = slice.options;
  const zones = surfaces?.flatMap((surface) => zonesAround(slice, surface));
  return buildLevels(patches, fieldCount(variables)).flatMap((level) => {
    const own = zones?.filter((zone) => zone.level === level.number);
    const wanted = (chosen?: Zone[]): Box[] =>
      chosen?.flatMap(({ box }) => imagesOfBox(box, symmetries, slice.cell))
        .map((box) => indicesAround(level, box)) ?? [level.bounds];
    const evolved = common(level.regions.evolved, wanted(own), []);
    const shaky = own?.filter(({ needsBuffers }) => needsBuffers);
    const buffers = common(level.regions.any, wanted(shaky), level.regions.evolved);
    return [...evolved, ...buffers].map((box, k): Cutout => ({
      level: level.number,
      origin: level.positionOf(box.lo),
      spacing: level.spacing,
      size: vec3((i) => box.hi[i] - box.lo[i] + 1),
      isBuffer: k >= evolved.length,
      read: (part, step) => admValues(level.read(shifted(part, box.lo), step), variables),
    }));
  });
}

/** A box on each level, down to the first on which every stencil of the surface is centred. */
function zonesAround(slice: GridSlice, surface: Shape): Zone[] {
  const { levels } = slice.hierarchy;
  const points = positionsOf(surface, gaussGrid(RINGS));
  const spans = [0, 1, 2].map((i) => extent(points.filter((_, n) => n % 3 === i)));
  const hull = { lo: vec3((i) => spans[i][0]), hi: vec3((i) => spans[i][1]) };
  const serving = levels.findIndex((level) =>
    range(0, points.length / 3 - 1).every((p) =>
      level.centredStencil(level.indexOf(vectorAt(points, p)), 2 * REACH.centred, "evolved")
    )
  );
  const used = serving < 0 ? levels : levels.slice(0, serving + 1);
  const zones: Zone[] = [];
  for (const level of used.toReversed()) {
    const isCentred = level === levels[serving] &&
      !hasExcised(slice, level, indicesAround(level, widened(hull, level, REACH.centred)));
    const coarser = zones.at(-1);
    // Each coarse cell that is kept must be rebuilt from the same fine ones as before.
    const box = coarser && slice.options.restricts
      ? widened(coarser.box, level, WIDEST / 2 + 2)
      : widened(hull, level, isCentred ? REACH.centred : REACH.shifted);
    zones.push({ level: level.number, box, needsBuffers: serving < 0 });
  }
  return zones;
}

/** Stencils shift away from excised points, and so reach further out. */
function hasExcised({ options }: GridSlice, level: Level, box: Box): boolean {
  return common(level.regions.evolved, [box], []).some(({ lo, hi }) =>
    range(lo[2], hi[2]).some((z) => {
      const plane = level.read({ lo: [lo[0], lo[1], z], hi: [hi[0], hi[1], z] }, 1);
      const values = admValues(plane, options.variables);
      return values.some((value, at) =>
        !Number.isFinite(value) || (at % 12 === 0 && !isPositiveDefinite(values, at))
      );
    })
  );
}

function widened({ lo, hi }: Box, { spacing }: Level, cells: number): Box {
  return { lo: add(lo, spacing, -cells), hi: add(hi, spacing, cells) };
}

/** The points of a level's lattice within a box of coordinates. Round-off loses none on its faces. */
function indicesAround(level: Level, { lo, hi }: Box): Box {
  return {
    lo: vec3((i) => Math.ceil(level.indexOf(lo)[i] - 1e-6)),
    hi: vec3((i) => Math.floor(level.indexOf(hi)[i] + 1e-6)),
  };
}

/** The points that lie in both regions and not in the third, each in one box only. */
function common(a: readonly Box[], b: readonly Box[], except: readonly Box[]): Box[] {
  const taken: Box[] = [];
  for (const box of a.flatMap((one) => b.flatMap((other) => intersection(one, other) ?? []))) {
    taken.push(...without([box], [...except, ...taken]));
  }
  return simplified(taken);
}
