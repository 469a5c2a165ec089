import { InputError } from "../../../core/errors.ts";
import type { Cutouts } from "../../../core/grid/surroundings.ts";
import { LIMITS } from "../../../core/limits.ts";
import { tabulate } from "../../../core/math/arrays.ts";
import { boxOfSize, countOf } from "../../../core/slice/box.ts";
import type { Patch } from "../../../core/grid/patch.ts";
import type { Symmetry } from "../../../core/grid/symmetry.ts";
import { type Fields, mapFields } from "../../../core/slice/fields.ts";
import { Attributes, type AttributeValue } from "../../containers/hdf5/file.ts";
import { fixedString, type Group, writeHdf5 } from "../../containers/hdf5/library.ts";
import { Hdf5Reader, prepareFor } from "../../containers/hdf5/reader.ts";
import { attributesOf, type ExtractNotes } from "./extract_notes.ts";
import { FIELDS, GAUGE, SLICE_FORMAT, VERSION } from "./file.ts";

const GENERATOR = "quasilocal";
/** Planes that are computed and written at a time. */
const SLAB = 16;

export interface SliceFileOptions {
  time?: number;
  iteration?: number;
  precision?: "single" | "double";
  /** On the same lattice. */
  fields?: Fields<Patch>;
}

/** Whether this program wrote the file. One from a user's own code may be irreplaceable. */
export async function isGenerated(path: string): Promise<boolean> {
  const hdf5 = new Hdf5Reader();
  try {
    await prepareFor([path]);
    return hdf5.with(path, (file) => new Attributes(file, "/").text("generator")) === GENERATOR;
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
  const [nx, ny, nz] = patch.size;
  if (!(nx * ny * nz <= LIMITS.pointsWritten)) {
    throw new InputError(
      `Cannot write ${path}: ${nx} × ${ny} × ${nz} points exceed the limit of 1024³; use a larger spacing`,
    );
  }
  return writeHdf5(path, (file) => {
    writeHeader(file, options);
    writeBox(file, patch, options);
  });
}

export interface Extract extends Omit<SliceFileOptions, "fields">, Cutouts {
  symmetries: readonly Symmetry[];
  notes: ExtractNotes;
  /** True where the iteration is not the code's own. */
  isCounted?: boolean;
}

/** Writes each box into a group of its own, compressed. */
export function writeExtract(path: string, extract: Extract): Promise<void> {
  const { cutouts, symmetries, notes, precision } = extract;
  const words = symmetries.map(({ name, plane }) => plane ? `${name}=${plane}` : name);
  return writeHdf5(path, (file) => {
    writeHeader(file, extract);
    writeAttributes(file, { symmetry: words.join(",") || "none", ...attributesOf(notes) });
    if (extract.isCounted) file.create_attribute("counted", 1, [], "<i");
    cutouts.forEach((cutout, k) => {
      const group = file.create_group(`box_${String(k).padStart(6, "0")}`);
      group.create_attribute("level", cutout.level, [], "<d");
      if (cutout.isBuffer) group.create_attribute("buffer", 1, [], "<i");
      writeBox(group, cutout, {
        precision,
        compression: "gzip",
        fields: mapFields(extract.fields, (own) => own[k]),
      });
    });
  });
}

function writeAttributes(group: Group, attributes: Record<string, AttributeValue>): void {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "string") group.create_attribute(name, value, [], fixedString(value));
    else group.create_attribute(name, Float64Array.from(value));
  }
}

function writeHeader(file: Group, { time = 0, iteration }: Omit<SliceFileOptions, "fields">): void {
  writeAttributes(file, { format: SLICE_FORMAT, generator: GENERATOR, axes: "zyx" });
  file.create_attribute("version", VERSION, [], "<i");
  file.create_attribute("time", time, [], "<d");
  if (iteration === undefined) return;
  file.create_attribute("iteration", iteration, [], iteration < 2 ** 31 ? "<i" : "<d");
}

type Storage = SliceFileOptions & { compression?: "gzip" };

function writeBox(group: Group, patch: Patch, storage: Storage): void {
  writeAttributes(group, { origin: [...patch.origin], spacing: [...patch.spacing] });
  writeArrays(group, FIELDS, patch, storage);
  mapFields(storage.fields, (own, name) => writeArrays(group, GAUGE[name], own, storage));
}

function writeArrays(
  group: Group,
  names: readonly string[],
  patch: Patch,
  { precision, compression }: Storage,
): void {
  const [nx, ny, nz] = patch.size;
  const stored = (values: Float64Array): Float64Array | Float32Array =>
    precision === "single" ? Float32Array.from(values) : values;
  const even = (n: number, most: number): number => Math.ceil(n / Math.ceil(n / most));
  const chunks = [even(nz, SLAB), even(ny, SLAB), even(nx, 64)];
  const datasets = names.map((name) => {
    const dataset = group.create_dataset({
      name,
      data: stored(new Float64Array(1)),
      shape: [1, 1, 1],
      maxshape: [nz, ny, nx],
      chunks,
      compression,
    });
    dataset.resize([nz, ny, nx]);
    return dataset;
  });
  for (let z = 0; z < nz; z += chunks[0]) {
    const box = boxOfSize([nx, ny, Math.min(chunks[0], nz - z)], [0, 0, z]);
    const values = patch.read(box, 1);
    datasets.forEach((dataset, field) =>
      dataset.write_slice(
        [[z, box.hi[2] + 1], [], []],
        stored(tabulate(countOf(box), (p) => values[names.length * p + field])),
      )
    );
  }
}
