/** Finds the parameters that belong to a data file. */
import { readdirSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { InputError } from "../core/errors.ts";
import type { DataFile } from "./data_file.ts";
import { type Parameters, parseParameterFile } from "./parameters.ts";
import { isWithin, type Listing } from "./scan.ts";
import { SLICE_FORMAT } from "./slice_file.ts";
import { recordedSymmetries } from "./symmetry_records.ts";
import { listOf, readText } from "./text.ts";

function parameterFilesIn(folder: string): string[] {
  try {
    return readdirSync(folder).filter((name) => /^[^.].*\.par$/i.test(name)).sort().map((name) =>
      join(folder, name)
    );
  } catch {
    return []; // A folder that cannot be listed has no parameter file to offer.
  }
}

function isNamesake(parameterFile: string, folder: string): boolean {
  return basename(parameterFile).slice(0, -4) === basename(resolve(folder));
}

/** Outside the named paths a `.par` file may be any run's, so it must name the data's folder. */
function claimingFromAbove(folder: string): string[] {
  const name = basename(resolve(folder));
  const claims = (file: string): boolean => {
    try {
      const folders = readText(file).matchAll(/^[^#\n]*_dir\s*=\s*"?([^"#\n]*)/gim);
      return isNamesake(file, folder) ||
        [...folders].some(([, value]) => basename(value.trim()) === name);
    } catch (error) {
      if (error instanceof InputError) return false;
      throw error;
    }
  };
  return parameterFilesIn(join(folder, "..")).filter(claims);
}

/** The `.par` files that the user named; else those of the nearest folder at or above the data; else any. */
function candidatesFor(path: string, { parameterFiles, named }: Listing): string[] {
  const chosen = parameterFiles.filter((file) => named.has(file)), folder = dirname(path);
  if (chosen.length > 0) return chosen;
  const beside = parameterFilesIn(folder);
  const above = parameterFiles.filter((file) => isWithin(folder, dirname(file)));
  const depth = Math.max(...above.map((file) => dirname(file).length));
  // SimFactory keeps one copy in SIMFACTORY/par, which is above nothing.
  const central = parameterFiles.filter((file) => /SIMFACTORY/.test(file));
  const nearest =
    [beside, above.filter((file) => dirname(file).length === depth), central].find((list) =>
      list.length > 0
    ) ?? claimingFromAbove(folder);
  const namesake = nearest.filter((file) => isNamesake(file, folder));
  return namesake.length > 0 ? namesake : nearest;
}

/** The record in the file itself, then the run's parameter file. One that cannot be used gives a warning. */
export function recordsFor(file: DataFile, listing: Listing, warnings: string[]): Parameters[] {
  const own = file.parameters(), records = own ? [own] : [];
  if (file.format === SLICE_FORMAT) return records;
  const candidates = candidatesFor(file.path, listing);
  try {
    const parsed = candidates.map((path) => parseParameterFile(readText(path), path));
    const relevant = (record: Parameters): string =>
      [
        recordedSymmetries(record),
        ...["ML_BSSN::conformalMethod", "ML_CCZ4::conformalMethod", "ADMBase::metric_type"].map((
          name,
        ) => record.get(name)),
      ].join(";");
    if (new Set(parsed.map(relevant)).size <= 1) return [...records, ...parsed.slice(0, 1)];
    warnings.push(
      `The parameter files ${
        listOf(candidates)
      } disagree, and none is used; name the right one as a PATH`,
    );
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    warnings.push(`${error.message}. The parameter file is not used`);
  }
  return records;
}
