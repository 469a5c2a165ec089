/** The project's own slice file: plain HDF5 that any code can write. `docs/formats.md` defines it. */
import { InputError } from "../../../core/errors.ts";
import { COMPONENT_NAMES } from "../../../core/math/symmetric.ts";
import { type Vec3, vec3 } from "../../../core/math/vector.ts";
import type { Lattice } from "../../../core/grid/patch.ts";
import { Attributes, type Hdf5File } from "../../containers/hdf5/file.ts";
import type { Hdf5Reader } from "../../containers/hdf5/reader.ts";

export const SLICE_FORMAT = "quasilocal-slice";
export const VERSION = 1;
export const FIELDS: readonly string[] = ["g", "k"].flatMap((tensor) =>
  COMPONENT_NAMES.map((name) => tensor + name)
);

export const GAUGE = { lapse: ["alp"], shift: ["betax", "betay", "betaz"] };

export interface SliceFile {
  path: string;
  iteration?: number;
  /** True without an iteration, and for an extract whose run had none. */
  isCounted: boolean;
  time: number;
  symmetry: string;
  dimensions: number;
  groups: Group[];
  /** The groups again, with their arrays of the lapse and the shift. */
  gaugeGroups: Group[];
}

/** A group with some of the twelve arrays. */
export interface Group {
  path: string;
  /** With a slash at each end. */
  name: string;
  level: number;
  /** True for ghost and buffer points, which serve only where no others do. */
  isBuffer: boolean;
  fields: string[];
  /** The path of each field's dataset, whose name may be in any case. */
  datasets: string[];
}

export function readSliceFile(hdf5: Hdf5Reader, path: string): SliceFile | undefined {
  return hdf5.with(path, (file) => {
    const root = new Attributes(file, "/");
    if (root.text("format") !== SLICE_FORMAT) return undefined;
    const version = root.number("version") ?? "missing";
    if (version !== VERSION) {
      throw new InputError(
        `Cannot read ${path}: its "version" is ${version}, and this program reads ${VERSION}`,
      );
    }
    const iteration = root.number("iteration");
    const time = root.number("time") ?? 0;
    if (!Number.isFinite(time) || !Number.isInteger(iteration ?? 0) || (iteration ?? 0) < 0) {
      throw new InputError(
        `Cannot read ${path}: "time" must be a number, and "iteration" a whole number from 0`,
      );
    }
    const names = ["/", ...(file.members("/") ?? []).map((key) => `/${key}/`)];
    const listed = names.map((name) => ({ name, members: file.members(name) ?? [] }));
    const groupsWith = (wanted: readonly string[]): Group[] =>
      listed.flatMap(({ name, members }) => {
        const spelling = (field: string): string | undefined =>
          members.includes(field) ? field : members.find((key) => key.toLowerCase() === field);
        const fields = wanted.filter(spelling);
        if (fields.length === 0) return [];
        const datasets = fields.map((field) => name + spelling(field));
        const attributes = new Attributes(file, name);
        const level = attributes.number("level") ?? 0;
        if (!Number.isFinite(level)) {
          throw new InputError(`Cannot read ${path}: the "level" of ${name} must be a number`);
        }
        return [{
          path,
          name,
          fields,
          datasets,
          level,
          isBuffer: attributes.number("buffer") === 1,
        }];
      });
    const [groups, gaugeGroups] = [FIELDS, Object.values(GAUGE).flat()].map(groupsWith);
    const dimensions = dimensionsOf(hdf5, groups);
    const isCounted = iteration === undefined || root.number("counted") === 1;
    const symmetry = root.text("symmetry") ?? "";
    return { path, iteration, isCounted, time, symmetry, dimensions, groups, gaugeGroups };
  });
}

/** The names of the arrays that are not read, and of the groups that lie too deep for that. */
export function extrasUnder(file: Hdf5File, group: string): string[] {
  return (file.members(`${group}/`) ?? []).flatMap((name) => {
    if (!group && file.members(`/${name}`)) return extrasUnder(file, `/${name}`);
    return FIELDS.includes(name.toLowerCase()) ? [] : name;
  });
}

/** An axis does not count if all groups have one and the same point along it. */
function dimensionsOf(hdf5: Hdf5Reader, groups: readonly Group[]): number {
  if (groups.length === 0) return 3;
  const [{ path, datasets }] = groups;
  const { shape } = hdf5.with(path, (file) => file.info(datasets[0]));
  if (shape.length !== 3 || !shape.includes(1)) return shape.length;
  const lattices = groups.map((group) => latticeOf(hdf5, group));
  const isSpanned = (i: number): boolean =>
    lattices.some(({ origin, size }) => size[i] > 1 || origin[i] !== lattices[0].origin[i]);
  return [0, 1, 2].filter(isSpanned).length;
}

/** Where a group's points lie, and whether z varies fastest in its arrays. */
export function latticeOf(
  hdf5: Hdf5Reader,
  { path, name, datasets }: Group,
  reversesAxes = false,
): Lattice & { transposed: boolean } {
  const fail = (cause: string): InputError => new InputError(`Cannot read ${path}: ${cause}`);
  return hdf5.with(path, (file) => {
    const attributes = new Attributes(file, name);
    const vector = (key: string): Vec3 => {
      const list = attributes.numbers(key);
      if (key === "spacing" && list?.length === 1) list.push(list[0], list[0]);
      if (list?.length === 3 && list.every(Number.isFinite)) return vec3((i) => list[i]);
      throw fail(
        `the group ${name} needs the attribute "${key}", with three numbers for x, y and z`,
      );
    };
    const axes = attributes.text("axes") ?? new Attributes(file, "/").text("axes");
    if (axes !== "xyz" && axes !== "zyx") {
      throw fail('the attribute "axes" must be "xyz" or "zyx", the order of the arrays\' indices');
    }
    const shapes = datasets.map((dataset) => file.info(dataset).shape);
    const odd = shapes.findIndex((shape) =>
      shape.length !== 3 || String(shape) !== String(shapes[0])
    );
    if (odd >= 0) {
      const found = `${datasets[odd]} has the shape (${shapes[odd].join(", ")})`;
      throw fail(`${found}; all arrays must have one 3D shape`);
    }
    const transposed = (axes === "xyz") !== reversesAxes;
    const size = vec3((i) => shapes[0][transposed ? i : 2 - i]);
    const spacing = vector("spacing");
    if (!spacing.every((step) => step > 0)) throw fail('"spacing" must be positive');
    return { origin: vector("origin"), spacing, size, transposed };
  });
}
