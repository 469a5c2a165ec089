/** The project's own slice file: plain HDF5 that any code can write. `docs/input.md` defines it. */
import { InputError } from "../core/errors.ts";
import { LIMITS } from "../core/limits.ts";
import { tabulate } from "../core/math/arrays.ts";
import { type Vec3, vec3 } from "../core/math/vector.ts";
import { boxOfSize, countOf } from "../core/slice/box.ts";
import type { Patch } from "../core/slice/patch.ts";
import type { DataFile, Entry, Geometry } from "./data_file.ts";
import { Attributes, type Hdf5File } from "./containers/hdf5/file.ts";
import { fixedString, writeHdf5 } from "./containers/hdf5/library.ts";
import { Hdf5Reader } from "./containers/hdf5/reader.ts";
import { Parameters } from "./parameters.ts";
import { ADM_VARIABLES, shortName } from "./variable_schemes.ts";

export const SLICE_FORMAT = "quasilocal-slice";
const GENERATOR = "quasilocal";
const VERSION = 1;
const FIELDS = ADM_VARIABLES.map(shortName);
/** Planes that are computed and written at a time. */
const SLAB = 16;

export function readSliceFile(hdf5: Hdf5Reader, path: string): DataFile | undefined {
  return hdf5.with(path, (file) => {
    const root = new Attributes(file, "/"), version = root.number("version");
    if (root.text("format") !== SLICE_FORMAT) return undefined;
    if (version !== VERSION) {
      throw new InputError(
        `Cannot read ${path}: its "version" is ${
          version ?? "missing"
        }, and this program reads ${VERSION}`,
      );
    }
    const iteration = root.number("iteration"),
      time = root.number("time") ?? 0,
      symmetry = root.text("symmetry");
    if (!Number.isFinite(time) || !Number.isInteger(iteration ?? 0) || (iteration ?? 0) < 0) {
      throw new InputError(
        `Cannot read ${path}: "time" must be a number, and "iteration" a whole number from 0`,
      );
    }
    const groups = ["/", ...(file.members("/") ?? []).map((key) => `/${key}/`)]
      .filter((group) => file.members(group)?.some((key) => FIELDS.includes(key)));
    const entries = groups.flatMap((group, component) =>
      ADM_VARIABLES.filter((variable) => file.members(group)?.includes(shortName(variable))).map((
        variable,
      ): Entry => ({
        variable,
        iteration: iteration ?? 0,
        level: new Attributes(file, group).number("level") ?? 0,
        component,
        dataset: group + shortName(variable),
      }))
    );
    return {
      path,
      format: SLICE_FORMAT,
      dimensions: entries[0] ? file.info(entries[0].dataset).shape.length : 3,
      entries,
      isCheckpoint: false,
      unnumberedTime: iteration === undefined ? time : undefined,
      parameters: () => new Parameters(path, symmetry ? [["quasilocal::symmetry", symmetry]] : []),
      geometry: (entry) =>
        hdf5.with(path, (reopened) => ({ ...geometryOf(reopened, entry, path), time })),
    };
  });
}

function geometryOf(file: Hdf5File, entry: Entry, path: string): Omit<Geometry, "time"> {
  const group = entry.dataset.replace(/[^/]*$/, ""), attributes = new Attributes(file, group);
  const fail = (cause: string): InputError => new InputError(`Cannot read ${path}: ${cause}`);
  const vector = (name: string): Vec3 => {
    const list = attributes.numbers(name);
    if (name === "spacing" && list?.length === 1) list.push(list[0], list[0]);
    if (list?.length === 3 && list.every(Number.isFinite)) return vec3((i) => list[i]);
    throw fail(
      `the group ${group} needs the attribute "${name}", with three numbers for x, y and z`,
    );
  };
  const axes = attributes.text("axes") ?? new Attributes(file, "/").text("axes");
  if (axes !== "xyz" && axes !== "zyx") {
    throw fail('the attribute "axes" must be "xyz" or "zyx", the order of the arrays\' indices');
  }
  const { shape } = file.info(entry.dataset),
    sibling = file.members(group)?.find((key) => FIELDS.includes(key));
  if (shape.length !== 3 || String(shape) !== String(file.info(group + sibling).shape)) {
    throw fail(
      `${entry.dataset} has the shape (${
        shape.join(", ")
      }); all twelve arrays must have one 3D shape`,
    );
  }
  const size = vec3((i) => shape[axes === "xyz" ? i : 2 - i]), spacing = vector("spacing");
  if (!spacing.every((step) => step > 0)) throw fail('"spacing" must be positive');
  const active = [boxOfSize(size)];
  return {
    origin: vector("origin"),
    spacing,
    size,
    active,
    boundary: [],
    ghosts: [],
    cartesian: true,
    transposed: axes === "xyz",
  };
}

export interface SliceFileOptions {
  time?: number;
  iteration?: number;
  precision?: "single" | "double";
}

/** Whether this program wrote the file. One from a user's own code may be irreplaceable. */
export async function isGenerated(path: string): Promise<boolean> {
  const hdf5 = await Hdf5Reader.for([path]);
  try {
    return hdf5.with(path, (file) => new Attributes(file, "/").text("generator") === GENERATOR);
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  } finally {
    hdf5.close();
  }
}

/** Writes a patch of γ_ij and K_ij, a few planes at a time. */
export function writeSliceFile(
  path: string,
  patch: Patch,
  options: SliceFileOptions = {},
): Promise<void> {
  const { time = 0, iteration, precision } = options, [nx, ny, nz] = patch.size;
  if (!(nx * ny * nz <= LIMITS.pointsWritten)) {
    throw new InputError(
      `Cannot write ${path}: ${nx} × ${ny} × ${nz} points exceed the limit of 1024³; use a larger spacing`,
    );
  }
  const stored = (values: Float64Array): Float64Array | Float32Array =>
    precision === "single" ? Float32Array.from(values) : values;
  return writeHdf5(path, (file) => {
    file.create_attribute("format", SLICE_FORMAT, [], fixedString(SLICE_FORMAT));
    file.create_attribute("version", VERSION, [], "<i");
    file.create_attribute("generator", GENERATOR, [], fixedString(GENERATOR));
    file.create_attribute("axes", "zyx", [], fixedString("zyx"));
    file.create_attribute("origin", Float64Array.from(patch.origin));
    file.create_attribute("spacing", Float64Array.from(patch.spacing));
    file.create_attribute("time", time, [], "<d");
    if (iteration !== undefined) file.create_attribute("iteration", iteration, [], "<i");
    const even = (n: number, most: number): number => Math.ceil(n / Math.ceil(n / most));
    const chunks = [even(nz, SLAB), even(ny, SLAB), even(nx, 64)];
    const datasets = FIELDS.map((name) => {
      const dataset = file.create_dataset({
        name,
        data: stored(new Float64Array(1)),
        shape: [1, 1, 1],
        maxshape: [nz, ny, nx],
        chunks,
      });
      dataset.resize([nz, ny, nx]);
      return dataset;
    });
    for (let z = 0; z < nz; z += chunks[0]) {
      const box = boxOfSize([nx, ny, Math.min(chunks[0], nz - z)], [0, 0, z]),
        values = patch.read(box, 1);
      datasets.forEach((dataset, field) =>
        dataset.write_slice(
          [[z, box.hi[2] + 1], [], []],
          stored(tabulate(countOf(box), (p) => values[12 * p + field])),
        )
      );
    }
  });
}
