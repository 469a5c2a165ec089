/** The state of the files before any was opened. What is written later then shows as a change. */
import { statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { orNone } from "../../core/errors.ts";
import { cached } from "../../core/math/memo.ts";
import { type Listing, listPaths } from "../listing.ts";
import { digestOf } from "./same_data.ts";

/** Of the places, sizes and times of last change of some files, or of all within some folders. */
export type Stamper = (paths: readonly string[]) => string;

function stateOf(path: string): string {
  try {
    const { size, mtimeMs } = statSync(path);
    return `${path} ${size} ${mtimeMs}`;
  } catch {
    // It has been deleted since it was listed.
    return path;
  }
}

export function stamperOf({ files, folders }: Listing): Stamper {
  const states = new Map(folders.map((folder): [string, string[]] => [resolve(folder), []]));
  for (const file of files.map((path) => resolve(path))) {
    const state = stateOf(file);
    states.set(file, [state]);
    for (let at = dirname(file); states.has(at) && at !== dirname(at); at = dirname(at)) {
      states.get(at)?.push(state);
    }
  }
  // A file that was named may have others beside it, which were not listed.
  const unlisted = (path: string): string[] => orNone(() => listPaths([path]).files).map(stateOf);
  return (paths) =>
    digestOf(
      paths.map((path) => resolve(path)).flatMap((path) =>
        cached(states, path, () => unlisted(path))
      ),
    );
}
