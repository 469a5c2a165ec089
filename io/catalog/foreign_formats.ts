/** Names the files that no code recognises, so that a refusal can give its true reason. */
import { basename } from "node:path";
import { readHdf5Files } from "../codes/hdf5_files.ts";
import { CODES } from "../codes/table.ts";
import { Attributes, type Hdf5File } from "../containers/hdf5/file.ts";
import type { Listing } from "../listing.ts";

export interface ForeignFile {
  path: string;
  format: string;
  /** What to save instead. */
  advice?: string;
}

const BY_NAME: readonly [pattern: RegExp, format: string, code?: string][] = [
  [/\.bp[45]?$/, "ADIOS2 that is not CarpetX's openPMD output"],
  [/\.silo$/, "Silo"],
  [/\.tsv$/, "CarpetX TSV"],
  [/\.(\d{5}|final)\.rst$/, "a restart file of AthenaK or GR-Athena++"],
  [/_step_\d+\.cp$|_\d+_\d+\.(var|oct)$/, "a checkpoint of Dendro-GR", "Dendro-GR"],
  [/\.xyz\.asc$/, "Carpet ASCII"],
];

function byContent(file: Hdf5File): string {
  const attributes = new Attributes(file, "/");
  const keys = file.members("/") ?? [];
  const below = keys.slice(0, 100).flatMap((key) => file.members(key) ?? []);
  if (attributes.has("openPMD")) return "openPMD";
  if (attributes.has("sxs_format") || keys.some((key) => /^Ah[ABC]\.dir$/.test(key))) {
    return "SXS horizon data, with no metric";
  }
  if ([...keys, ...below].some((key) => key.endsWith(".dat"))) {
    return "SpECTRE's tables, with no metric";
  }
  if (keys.includes("gxx")) return 'HDF5 without the attribute format = "quasilocal-slice"';
  return "HDF5 of an unknown layout";
}

export async function foreignFiles(
  listing: Listing,
  known: ReadonlySet<string>,
): Promise<ForeignFile[]> {
  const named = [...listing.folders, ...listing.files].flatMap((path) => {
    const [, format, code] = BY_NAME.find(([pattern]) =>
      pattern.test(basename(path).toLowerCase())
    ) ?? [];
    const advice = CODES.find(({ name }) => name === code)?.whatToSave.join("\n");
    return format && !known.has(path.replace(/[/\\]+$/, "")) ? [{ path, format, advice }] : [];
  });
  const { files } = await readHdf5Files(
    listing,
    (hdf5, path) =>
      known.has(path) || named.some((file) => file.path === path)
        ? undefined
        : { path, format: hdf5.with(path, byContent) },
  );
  return [...named, ...files];
}
