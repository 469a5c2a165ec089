/** The shape files `h.t<iteration>.ah<n>.gp` of AHFinderDirect. */
import { InputError } from "../../core/errors.ts";
import { minimumBy } from "../../core/math/arrays.ts";
import { distance, dot, norm, subtract, unit, type Vec3, vec3 } from "../../core/math/vector.ts";
import { symmetryGroup, type SymmetryName, transformVector } from "../../core/grid/symmetry.ts";
import { fitDegree, type Ray } from "../../core/surface/shape_fit.ts";
import { parseNumber } from "../text.ts";

/** A row of numbers, and its line in the file. */
export interface Row {
  values: number[];
  line: number;
}

export function parseRow(text: string, columns: number, line: number, name: string): Row {
  const values = text.trim().split(/\s+/).map(parseNumber);
  if (values.length === columns && values.every((value) => value !== undefined)) {
    return { values, line };
  }
  throw new InputError(
    `Cannot read ${name}, line ${line}: expected ${columns} numbers, found "${
      text.trim().slice(0, 80)
    }"`,
  );
}

interface ShapePatch {
  name: string;
  /** N_rho · N_sigma, once both are read. */
  expected: number;
  rows: Row[];
}

/** The points of the whole surface, about the finder's origin. */
export function parseAhFinderDirect(text: string, name: string): { center: Vec3; rays: Ray[] } {
  const fail = (cause: string): InputError => new InputError(`Cannot read ${name}: ${cause}`);
  const header = (key: string): (number | undefined)[] =>
    new RegExp(`^\\s*#\\s*${key}\\s*=(.*)$`, "im").exec(text)?.[1].trim().split(/\s+/).map(
      parseNumber,
    ) ?? [];
  const [count] = header("N_patches");
  const origin = header("origin");
  const patches: ShapePatch[] = [];
  if (count === undefined) {
    throw fail('it is no shape file of AHFinderDirect or BHaHAHA: "# N_patches = …" is missing');
  }
  if (origin.length !== 3 || origin.includes(undefined)) throw fail('expected "# origin = x y z"');
  text.split("\n").forEach((line, index) => {
    const start = /^\s*###\s*([+-][xyz])\s+patch/i.exec(line);
    const size = /^\s*#\s*N_(?:rho|sigma)\s*=\s*(\d+)/i.exec(line);
    const patch = patches.at(-1);
    if (start) patches.push({ name: start[1], expected: 1, rows: [] });
    else if (size && patch) patch.expected *= Number(size[1]);
    else if (/^\s*[^#\s]/.test(line)) {
      if (!patch) throw fail(`line ${index + 1} comes before the first patch`);
      patch.rows.push(parseRow(line, 6, index + 1, name));
    }
  });
  if (patches.length !== count || count === 0) {
    throw fail(`it announces ${count} patches and contains ${patches.length}`);
  }
  const center = vec3((i) => origin[i] as number);
  const rays = patches.flatMap(({ name: side, expected, rows }) => {
    if (rows.length !== expected) {
      throw fail(`the ${side} patch has ${rows.length} of its ${expected} points`);
    }
    return withoutGhosts(rows).map(({ values: [, , radius, x, y, z], line }) => {
      const point: Vec3 = [x, y, z];
      const printed = 1e-5 * (radius + Math.hypot(x, y, z));
      if (radius > 0 && Math.abs(distance(point, center) - radius) < printed) {
        return { direction: unit(subtract(point, center)), radius };
      }
      throw fail(`on line ${line} the radius does not match the position`);
    });
  });
  const whole = wholeSphere(rays);
  if (!whole) {
    throw fail("its patches cover no part of the sphere from which a symmetry gives the rest");
  }
  return { center, rays: whole };
}

/** Each angle of a patch ends at an odd multiple of 45°. What lies beyond is a ghost zone, equally wide on all sides. */
function withoutGhosts(rows: readonly Row[]): Row[] {
  return [0, 1].reduce((kept, column) => {
    const angles = kept.map(({ values }) => values[column]);
    const low = angles.reduce((a, b) => Math.min(a, b), Infinity);
    const high = angles.reduce((a, b) => Math.max(a, b), -Infinity);
    const middle = 90 * Math.round((low + high) / 180);
    const ghost = Math.max(high - middle, middle - low) - 45 - 1e-6;
    return kept.filter(({ values }) =>
      values[column] >= low + ghost && values[column] <= high - ghost
    );
  }, [...rows]);
}

/** Whether every face, edge and corner direction of a cube has a point near it. */
export function coversSphere(rays: readonly Ray[]): boolean {
  const steps = [-1, 0, 1];
  const corners = steps.flatMap((x) => steps.flatMap((y) => steps.map((z): Vec3 => [x, y, z])));
  return corners.filter((corner) => norm(corner) > 0).map(unit)
    .every((n) => rays.some(({ direction }) => dot(direction, n) > 0.92));
}

/**
 * A file of fewer than six patches does not say whether reflections or turns give the rest. Of the
 * symmetries that its coverage allows, the one that gives the smoothest surface is taken.
 */
function wholeSphere(rays: Ray[]): Ray[] | undefined {
  const [x, y, z] = [0, 1, 2].map((i) => rays.every(({ direction }) => direction[i] > -1e-6));
  const aboutZ: SymmetryName[][] = x && y
    ? [["x", "y"], ["rot90"]]
    : x || y
    ? [[x ? "x" : "y"], ["rot180"]]
    : [[]];
  const completions = aboutZ.map((names) =>
    symmetryGroup(z ? [...names, "z"] : names).flatMap((isometry) =>
      rays.map(({ direction, radius }) => ({
        direction: transformVector(isometry, direction),
        radius,
      }))
    )
  ).filter(coversSphere);
  return completions.length < 2
    ? completions[0]
    : minimumBy(completions, (all) => fitDegree(all, 10).misfit);
}
