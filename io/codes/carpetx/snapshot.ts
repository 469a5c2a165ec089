/** The meshes of one CarpetX iteration as patches. */
import { basename } from "node:path";
import { InputError } from "../../../core/errors.ts";
import type { Lattice, Patch } from "../../../core/grid/patch.ts";
import { groupBy, minimumBy, range } from "../../../core/math/arrays.ts";
import { vec3 } from "../../../core/math/vector.ts";
import { sizeOf } from "../../../core/slice/box.ts";
import { mapFields } from "../../../core/slice/fields.ts";
import type { Box } from "../../../core/slice/slice.ts";
import { type Parameters, parseParameterDump } from "../../cactus/parameters.ts";
import {
  chooseConvention,
  GAUGES,
  type Scheme,
  SCHEMES,
  spelled,
  trueGauge,
} from "../../cactus/variable_schemes.ts";
import { type Domain, domainOf } from "../../catalog/domain.ts";
import { gridSnapshot } from "../../grids/grid_snapshot.ts";
import { listOf, parseNumber } from "../../text.ts";
import { boxReader } from "../box_reader.ts";
import type { CodeOptions, Snapshot } from "../code.ts";
import { fieldsAmong } from "../versions.ts";
import { type Container, xyz } from "./container.ts";

/** One variable on one level. */
export interface GridFunction {
  /** The full names of the iteration, of the mesh and of the array. */
  iteration: string;
  mesh: string;
  array: string;
  /** `<thorn>_<name>`, in lower case. */
  variable: string;
  patch: number;
  level: number;
}

/** Before December 2023 a mesh had no `_patch` in its name. Grid scalars and arrays have no `_lev`. */
export function gridFunctionsOf({ arrays }: Container): GridFunction[] {
  return arrays.flatMap((array) => {
    const match = /^((\/data\/\d+)\/meshes\/[^/]*?(?:_patch(\d+))?_lev(\d+))\/([^/]+)$/.exec(array);
    if (!match) return [];
    const [, mesh, iteration, patch = 0, level, variable] = match;
    return [{ iteration, mesh, array, variable, patch: Number(patch), level: Number(level) }];
  });
}

export const SPELLED_GAUGES = GAUGES.map((gauge) =>
  mapFields(gauge, (names) => names.map(spelled))
);

/** The scheme that lacks least among the variables, with its names as CarpetX spells them. */
export function schemeFor(
  variables: readonly string[],
): { scheme: Scheme; names: string[]; missing: string[] } {
  const all = SCHEMES.map((scheme) => {
    const names = scheme.variables.map(spelled);
    return { scheme, names, missing: names.filter((name) => !variables.includes(name)) };
  });
  return minimumBy(all, ({ missing, names }) => missing.length / names.length);
}

function required(
  container: Container,
  object: string,
  name: string,
  isValid: (list: number[]) => boolean,
): number[] {
  const list = container.numbers(object, name);
  if (list?.every(Number.isFinite) && isValid(list)) return list;
  throw new InputError(`Cannot read ${container.path}: ${object} has no valid attribute ${name}`);
}

export function timeOf(container: Container, { iteration }: GridFunction): number {
  return required(container, iteration, "time", ({ length }) => length === 1)[0];
}

/** A single-precision build rounds the geometry too, which would move the points off their lattice. */
function unrounded(x: number): number {
  return Math.fround(x) === x && Math.fround(Number(x.toPrecision(7))) === x &&
      x * 2 ** 20 % 1 !== 0
    ? Number(x.toPrecision(7))
    : x;
}

/** The corner of the domain, the spacing, and the points' place within a cell. */
function geometryOf(
  container: Container,
  { mesh, array }: GridFunction,
): Record<"corner" | "spacing" | "position", Lattice["origin"]> {
  const vector = (object: string, name: string): Lattice["origin"] =>
    xyz(required(container, object, name, ({ length }) => length === 3).map(unrounded));
  return {
    corner: vector(mesh, "gridGlobalOffset"),
    spacing: vector(mesh, "gridSpacing"),
    position: vector(array, "position"),
  };
}

/** The stored boxes of a level. `chunkInfo` counts cells, so along an axis of vertices there is one point more. */
export function boxesOf(container: Container, one: GridFunction): (Lattice & { box: Box })[] {
  const { corner, spacing, position } = geometryOf(container, one);
  const level = `_lev${String(one.level).padStart(2, "0")}`;
  const name = container.numbers(one.iteration, `chunkInfo${level}`)
    ? `chunkInfo${level}`
    : `chunkInfo_patch00${level}`;
  const isValid = (list: number[]): boolean =>
    list.length > 0 && list.length % 6 === 0 &&
    list.every((index, k) =>
      Number.isInteger(index) && index >= 0 && (k % 6 < 3 || index > list[k - 3])
    );
  const list = required(container, one.iteration, name, isValid);
  return range(0, list.length - 1, 6).map((at) => {
    const lo = xyz(list, at);
    const end = xyz(list, at + 3);
    const box = { lo, hi: vec3((i) => end[i] - (position[i] === 0 ? 0 : 1)) };
    const origin = vec3((i) => corner[i] + (lo[i] + position[i]) * spacing[i]);
    return { box, origin, spacing, size: sizeOf(box) };
  });
}

export function parametersOf(container: Container, { iteration }: GridFunction): Parameters {
  return parseParameterDump(container.text(iteration, "AllParameters") ?? "", container.path);
}

/**
 * Since ET_2024_11 an axis is periodic if `Driver::periodic` is on and its own switch, which is on by
 * default. Before, the switches were CarpetX's, and either sufficed.
 */
export function domainIn(container: Container, one: GridFunction): Domain {
  const parameters = parametersOf(container, one);
  const hi = vec3((i) => parseNumber(parameters.get(`CarpetX::${"xyz"[i]}max`) ?? "") ?? NaN);
  const source = parameters.hasThorn("CarpetX") ? container.path : undefined;
  return domainOf({ lo: geometryOf(container, one).corner, hi }, source, (axis, side) => {
    const x = "xyz"[axis];
    const isOff = parameters.get(`Driver::periodic_${x}`) &&
      !parameters.isTrue(`Driver::periodic_${x}`);
    if (parameters.isTrue("Driver::periodic") && !isOff) return "periodic";
    if (parameters.isTrue("CarpetX::periodic", `CarpetX::periodic_${x}`)) return "periodic";
    return parameters.isTrue(`CarpetX::reflection_${side ? "upper_" : ""}${x}`)
      ? "reflection"
      : "outer";
  });
}

function requireOnePatch(container: Container, functions: readonly GridFunction[]): void {
  const [{ iteration }] = functions;
  const [stated = 1] = container.numbers(iteration, "numPatches") ?? [];
  const count = Math.max(stated, new Set(functions.map(({ patch }) => patch)).size);
  if (count <= 1) return;
  const names = container.text(iteration, "patchSuffixes")?.replaceAll(",", ", ") ?? "";
  throw new InputError(
    `Cannot use ${container.path}: it has ${count} patches (${names}), and multi-patch data of CarpetX are not supported`,
  );
}

/**
 * With sub-cycling a file has one time for all levels. An iteration is a step of the finest, and a
 * level n coarser is at that time only every 2ⁿ iterations.
 */
function staleLevelsOf(
  container: Container,
  functions: readonly GridFunction[],
  warnings: string[],
): number[] {
  const levels = [...new Set(functions.map(({ level }) => level))];
  const iteration = Number(basename(functions[0].iteration));
  const isSubcycled = parametersOf(container, functions[0])
    .isTrue("CarpetX::use_subcycling_wip", "CarpetX::use_subcycling");
  if (!isSubcycled || iteration === 0 || levels.length === 1) return [];
  warnings.push(
    `The run of ${container.path} sub-cycles, and does not record the time of each level. ` +
      "It is taken from the iteration, which is right unless the number of levels has changed",
  );
  return levels.filter((level) => iteration % 2 ** (Math.max(...levels) - level) !== 0);
}

export function snapshotOf(container: Container, { conformalFactor }: CodeOptions): Snapshot {
  const { path } = container;
  const functions = gridFunctionsOf(container);
  requireOnePatch(container, functions);
  const { scheme, names, missing } = schemeFor(functions.map(({ variable }) => variable));
  if (missing.length > 0) throw new InputError(`Cannot find ${listOf(missing, 12)} in ${path}`);
  let isSingle = false;
  let isCellCentred = false;
  const warnings: string[] = [];
  const read = (wanted: readonly string[]): Patch[] =>
    [...groupBy(functions, ({ level }) => level)].flatMap(([level, held]) => {
      const own = wanted.map((name) => {
        const found = held.find(({ variable }) => variable === name);
        if (found) return found;
        throw new InputError(`Cannot read ${path}: ${name} is missing on level ${level}`);
      });
      const geometries = own.map((one) => geometryOf(container, one));
      if (new Set(geometries.map((geometry) => JSON.stringify(geometry))).size > 1) {
        throw new InputError(
          `Cannot use ${path}: the variables of level ${level} are on different grids`,
        );
      }
      isCellCentred ||= geometries[0].position.some((place) => place !== 0);
      return boxesOf(container, own[0]).map(({ box, ...lattice }): Patch => {
        const stored = container.box(own.map(({ array }) => array), box);
        isSingle ||= stored.isSingle;
        return { ...lattice, level, read: boxReader(stored), sourceOf: () => path };
      });
    });
  const patches = read(names);
  const isSaved = (name: string): boolean => functions.some(({ variable }) => variable === name);
  const first = functions.find(({ variable }) => variable === names[0]) as GridFunction;
  const evidence = { parameters: [parametersOf(container, first)], conformalFactor, file: path };
  const { assumption, ...meaning } = chooseConvention(scheme.conventions(evidence), patches[0]);
  if (assumption) warnings.push(`In ${path}, ${assumption}`);
  return gridSnapshot({
    time: timeOf(container, first),
    patches,
    fields: fieldsAmong(SPELLED_GAUGES, isSaved, (own) => trueGauge(own, read(own))),
    ...meaning,
    precision: isSingle ? "single" : "double",
    // A covered cell holds the mean of its children; a covered vertex is a copy.
    restricts: isCellCentred,
    domain: domainIn(container, first),
    staleLevels: staleLevelsOf(container, functions, warnings),
    warnings,
  });
}
