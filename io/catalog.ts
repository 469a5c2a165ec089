/** Opens every HDF5 file of a listing and notes what it holds, or why it is of no use. */
import { InputError } from "../core/errors.ts";
import { readCarpetFile } from "./carpet.ts";
import type { DataFile, FormatReader } from "./data_file.ts";
import { Attributes, type Hdf5File } from "./containers/hdf5/file.ts";
import { hasHdf5Signature, type Hdf5Reader } from "./containers/hdf5/reader.ts";
import { leftOverPieces } from "./pieces.ts";
import type { Listing } from "./scan.ts";
import { readSliceFile } from "./slice_file.ts";

/** A new format is one more reader. */
const FORMATS: readonly FormatReader[] = [readSliceFile, readCarpetFile];

export const OWN_FORMAT_HINT =
  "Convert the data to quasilocal's slice file, which docs/input.md describes in ten lines of h5py";

export interface Catalog {
  files: DataFile[];
  broken: { path: string; message: string }[];
  unsupported: { path: string; format: string }[];
}

function foreignFormat(file: Hdf5File): string {
  const attributes = new Attributes(file, "/"), keys = file.members("/") ?? [];
  const below = keys.slice(0, 100).flatMap((key) => file.members(key) ?? []);
  if (attributes.has("openPMD")) return "openPMD";
  if (keys.includes("Chombo_global")) return "Chombo HDF5 (GRChombo)";
  if (attributes.has("sxs_format") || keys.some((key) => /^Ah[ABC]\.dir$/.test(key))) {
    return "SXS horizon data, with no metric";
  }
  if ([...keys, ...below].some((key) => /\.(vol|dat)$/.test(key))) return "SpECTRE HDF5";
  if (keys.includes("gxx")) return 'HDF5 without the attribute format = "quasilocal-slice"';
  return "HDF5 of an unknown layout";
}

export function buildCatalog(hdf5: Hdf5Reader, listing: Listing): Catalog {
  const catalog: Catalog = { files: [], broken: [], unsupported: [...listing.unsupported] };
  for (const path of listing.hdf5) {
    try {
      // A shell's wildcard names logs and tables along with the data.
      if (listing.hdf5.length > 1 && !/\.(h5|hdf5?)$/i.test(path) && !hasHdf5Signature(path)) {
        continue;
      }
      const file = FORMATS.reduce<DataFile | undefined>(
        (found, read) => found ?? read(hdf5, path),
        undefined,
      );
      if (file) catalog.files.push(file);
      else catalog.unsupported.push({ path, format: hdf5.with(path, foreignFormat) });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      catalog.broken.push({ path, message: error.message });
    }
  }
  const leftOver = leftOverPieces(catalog.files);
  catalog.files = catalog.files.filter((file) => !leftOver.has(file));
  catalog.broken.push(...[...leftOver].map(([{ path }, message]) => ({ path, message })));
  numberByTime(catalog.files);
  return catalog;
}

/** Slice files without iteration numbers are counted in the order of their times. */
function numberByTime(files: readonly DataFile[]): void {
  const times = [...new Set(files.flatMap((file) => file.unnumberedTime ?? []))].sort((a, b) =>
    a - b
  );
  for (const { unnumberedTime, entries } of files) {
    if (unnumberedTime !== undefined) {
      for (const entry of entries) entry.iteration = times.indexOf(unnumberedTime);
    }
  }
}
