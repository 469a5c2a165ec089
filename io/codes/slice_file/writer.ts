import { InputError } from "../../../core/errors.ts";
import { LIMITS } from "../../../core/limits.ts";
import { tabulate } from "../../../core/math/arrays.ts";
import { boxOfSize, countOf } from "../../../core/slice/box.ts";
import type { Patch } from "../../../core/grid/patch.ts";
import { Attributes } from "../../containers/hdf5/file.ts";
import { fixedString, writeHdf5 } from "../../containers/hdf5/library.ts";
import { Hdf5Reader, withLibraryAtNeed } from "../../containers/hdf5/reader.ts";
import { FIELDS, SLICE_FORMAT, VERSION } from "./file.ts";

const GENERATOR = "quasilocal";
/** Planes that are computed and written at a time. */
const SLAB = 16;

export interface SliceFileOptions {
  time?: number;
  iteration?: number;
  precision?: "single" | "double";
}

/** Whether this program wrote the file. One from a user's own code may be irreplaceable. */
export async function isGenerated(path: string): Promise<boolean> {
  const hdf5 = new Hdf5Reader();
  try {
    const generator = (): string | undefined =>
      hdf5.with(path, (file) => new Attributes(file, "/").text("generator"));
    return await withLibraryAtNeed(generator) === GENERATOR;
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
