/** What the codes that write HDF5 share: one reader for all of them, and the files to try. */
import { basename } from "node:path";
import { InputError, orMistake } from "../../core/errors.ts";
import { memoize } from "../../core/math/memo.ts";
import { hasHdf5Signature, Hdf5Reader, prepareFor } from "../containers/hdf5/reader.ts";
import type { Listing } from "../listing.ts";
import type { Unreadable } from "./code.ts";

/** A shell's wildcard names logs and tables along with the data, so another name needs the signature. */
function mayBeHdf5(path: string, { named }: Listing): boolean {
  // Index files hold no data, and a checkpoint with `.tmp` in its name is unfinished.
  if (/\.idx\.h5$|\.tmp\..*h5$/i.test(basename(path))) return false;
  return /\.(h5|hdf5?|athdf)$/i.test(path) ||
    (named.has(path) && orMistake(() => hasHdf5Signature(path)) !== false);
}

const hdf5Of = memoize(async (listing: Listing) => {
  const paths = listing.files.filter((path) => mayBeHdf5(path, listing));
  await prepareFor(paths);
  // `owners` has the `read` that has taken a file for its code alone.
  return { paths, hdf5: new Hdf5Reader(), owners: new Map<string, unknown>() };
});

/**
 * Tries every HDF5 file of a listing. `read` gives undefined for a file of another code. A file that
 * `isOwn` is not offered to other codes, each of which would open it again.
 */
export async function readHdf5Files<File>(
  listing: Listing,
  read: (hdf5: Hdf5Reader, path: string) => File | undefined,
  isOwn?: (file: File) => boolean,
): Promise<{ hdf5: Hdf5Reader; files: File[]; unreadable: Unreadable[] }> {
  const { hdf5, paths, owners } = await hdf5Of(listing);
  const files: File[] = [];
  const unreadable: Unreadable[] = [];
  for (const path of paths) {
    if ((owners.get(path) ?? read) !== read) continue;
    const file = orMistake(() => read(hdf5, path));
    if (file instanceof InputError) unreadable.push({ path, message: file.message });
    else if (file) {
      files.push(file);
      if (isOwn?.(file)) owners.set(path, read);
    }
  }
  return { hdf5, files, unreadable };
}
