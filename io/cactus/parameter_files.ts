/** Finds the parameters that belong to a data file. */
import { basename, dirname, join, resolve } from "node:path";
import { InputError, orNone } from "../../core/errors.ts";
import { memoize } from "../../core/math/memo.ts";
import { filesIn, foldersOfRestarts, isWithin, type Listing, restartOf } from "../listing.ts";
import { listOf, readText } from "../text.ts";
import { carpetDomain } from "./domain.ts";
import { type Parameters, parseParameterFile } from "./parameters.ts";

function isParameterFile(path: string): boolean {
  return /\.par$/i.test(path);
}

const listedParameterFiles = memoize(({ files }: Listing) => files.filter(isParameterFile));

function parameterFilesIn(folder: string): string[] {
  return filesIn(folder).filter(isParameterFile);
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
function candidatesFor(path: string, listing: Listing): string[] {
  const parameterFiles = listedParameterFiles(listing);
  const folder = dirname(path);
  const chosen = parameterFiles.filter((file) => listing.named.has(file));
  if (chosen.length > 0) return chosen;
  const beside = parameterFilesIn(folder);
  const above = parameterFiles.filter((file) => isWithin(folder, dirname(file)));
  const depth = Math.max(...above.map((file) => dirname(file).length));
  // SimFactory keeps one copy in SIMFACTORY/par, which is above nothing.
  const central = parameterFiles.filter((file) => /SIMFACTORY/.test(file));
  const restarts = foldersOfRestarts(path, listing).flatMap(parameterFilesIn);
  const nearest =
    [beside, above.filter((file) => dirname(file).length === depth), central, restarts]
      .find((list) => list.length > 0) ?? claimingFromAbove(folder);
  const namesake = nearest.filter((file) => isNamesake(file, folder));
  return namesake.length > 0 ? namesake : nearest;
}

interface Recording {
  path: string;
  parameters(): Parameters | undefined;
}

/**
 * The record in the file itself, then the run's parameter file. One that cannot be used gives a warning.
 * A job that has recovered records only what it may steer, so the `first` file of all has its say too.
 */
export function recordsFor(
  file: Recording,
  first: Recording,
  listing: Listing,
  warnings: string[],
): Parameters[] {
  const isOneRun = restartOf(first.path)?.run === (restartOf(file.path)?.run ?? null);
  const earlier = isOneRun && first !== file ? orNone(() => [first.parameters()]) : [];
  const records = [file.parameters(), ...earlier].filter((record) => record !== undefined);
  const candidates = candidatesFor(file.path, listing);
  try {
    const parsed = candidates.map((path) => parseParameterFile(readText(path), path));
    const relevant = (record: Parameters): string =>
      [
        orNone(() => carpetDomain([record]).symmetries).map(({ name }) => name),
        ...["ML_BSSN::conformalMethod", "ML_CCZ4::conformalMethod", "ADMBase::metric_type"].map((
          name,
        ) => record.get(name)),
      ].join(";");
    if (new Set(parsed.map(relevant)).size <= 1) {
      for (const doubt of parsed[0]?.doubts ?? []) {
        warnings.push(`${doubt}. If that line sets a symmetry, pass --symmetry`);
      }
      return [...records, ...parsed.slice(0, 1)];
    }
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
