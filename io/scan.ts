/** Sorts the files under the paths that the user names. */
import { readdirSync, realpathSync, statSync } from "node:fs";
import { basename, join, resolve, sep } from "node:path";
import { fileError } from "./text.ts";

export interface Listing {
  hdf5: string[];
  parameterFiles: string[];
  shapeFiles: { path: string; iteration: number }[];
  /** 3D data that cannot be read, with the format's name. */
  unsupported: { path: string; format: string }[];
  /** The files that were named one by one. */
  named: Set<string>;
  warnings: string[];
}

/** A further `.it<k>` would mark an unconverged step of the finder. */
const SHAPE_NAME = /^h\.t(\d+)\.ah\d+\.gp$/i;

const UNSUPPORTED: readonly [RegExp, string][] = [
  [/\.bp[45]?$/, "openPMD through ADIOS2"],
  [/\.silo$/, "Silo"],
  [/\.tsv$/, "CarpetX TSV"],
  [/\.athdf$/, "Athena++ HDF5"],
  [/\.\d{5}\.bin$|^etk_output_file\.dat$/, "AthenaK binary"],
  [/\.xyz\.asc$/, "Carpet ASCII"],
];

/** The iteration in the name of a shape file. */
export function shapeIteration(path: string): number | undefined {
  const match = SHAPE_NAME.exec(basename(path));
  return match ? Number(match[1]) : undefined;
}

/** The number of the restart folder, such as `output-0003`, in which a file lies, and the path above it. */
export function restartOf(path: string): { run: string; number: number } | undefined {
  const match = /^(|.*[/\\])output-(\d+)[^/\\]*[/\\]/.exec(path);
  return match ? { run: match[1], number: Number(match[2]) } : undefined;
}

export function isWithin(folder: string, outer: string): boolean {
  return (resolve(folder) + sep).startsWith(resolve(outer) + sep);
}

export function scan(paths: readonly string[]): Listing {
  const listing: Listing = {
    hdf5: [],
    parameterFiles: [],
    shapeFiles: [],
    unsupported: [],
    named: new Set(),
    warnings: [],
  };
  const seen = new Set<string>();
  const visit = (path: string, named: boolean): void => {
    const name = basename(path).toLowerCase(),
      format = UNSUPPORTED.find(([pattern]) => pattern.test(name))?.[1];
    try {
      const real = realpathSync(path), stats = statSync(path);
      if (seen.has(real)) return;
      seen.add(real);
      if (named && !stats.isDirectory()) listing.named.add(path);
      if (format) listing.unsupported.push({ path, format });
      else if (stats.isDirectory()) {
        for (const entry of readdirSync(path).sort()) {
          if (!entry.startsWith(".")) visit(join(path, entry), false);
        }
      } else if (stats.isFile()) sortFile(listing, path, named);
    } catch (error) {
      const failure = fileError("read", path, error);
      if (named) throw failure;
      listing.warnings.push(failure.message);
    }
  };
  for (const path of paths) visit(path, true);
  return listing;
}

function sortFile(listing: Listing, path: string, named: boolean): void {
  const name = basename(path).toLowerCase(), iteration = shapeIteration(path);
  if (iteration !== undefined) listing.shapeFiles.push({ path, iteration });
  else if (name.endsWith(".par")) listing.parameterFiles.push(path);
  // Index files hold no data, and a checkpoint with `.tmp` in its name is unfinished.
  else if (/\.idx\.h5$|\.tmp\..*h5$/.test(name)) return;
  else if (/\.(h5|hdf5?)$/.test(name) || named) listing.hdf5.push(path);
}
