/**
 * Carpet names a dataset `THORN::name it=… tl=… rl=… c=…`, and HDF5 keeps the names sorted. So the
 * variables, their iterations and one iteration's datasets are each found by a few searches,
 * however many datasets a file has.
 */
import type { Hdf5File } from "../../containers/hdf5/file.ts";

const DATASET_NAME =
  /^(\S+::\S+) it=(\d+) tl=(\d+)(?: ml=(\d+))?(?: m=(\d+))?(?: rl=(\d+))?(?: c=(\d+))?$/;

export interface DatasetName {
  dataset: string;
  /** As `THORN::name`, spelled as in the file. */
  variable: string;
  iteration: number;
  /** False for an earlier time level, or a coarser multigrid level. */
  isCurrent: boolean;
  /** The patch of a multi-patch system. */
  map?: number;
  /** Scalars and arrays have none, nor do old files of one level. */
  level?: number;
  component?: number;
}

function parse(dataset: string): DatasetName[] {
  const match = DATASET_NAME.exec(dataset);
  if (!match) return [];
  const numberAt = (k: number): number | undefined =>
    match[k] === undefined ? undefined : Number(match[k]);
  return [{
    dataset,
    variable: match[1],
    iteration: Number(match[2]),
    isCurrent: !numberAt(3) && !numberAt(4),
    map: numberAt(5),
    level: numberAt(6),
    component: numberAt(7),
  }];
}

/** Of the names that begin with `prefix`, the first for each way of going on to the next space. */
function* firstOfEach(file: Hdf5File, prefix: string): Generator<DatasetName> {
  for (let from = prefix;;) {
    const [name] = file.members("/", { from, prefix, most: 1 }) ?? [];
    if (name === undefined) return;
    yield* parse(name);
    const space = name.indexOf(" ", prefix.length);
    // "!" is the character after the space.
    from = space < 0 ? `${name} ` : `${name.slice(0, space)}!`;
  }
}

/** The first dataset of each variable. */
export function eachVariable(file: Hdf5File): Generator<DatasetName> {
  return firstOfEach(file, "");
}

/** The first dataset of each of a variable's iterations, in the order of their names. */
export function eachIteration(file: Hdf5File, variable: string): Generator<DatasetName> {
  return firstOfEach(file, `${variable} it=`);
}

export function namesAt(file: Hdf5File, variable: string, iteration: number): DatasetName[] {
  return (file.members("/", { prefix: `${variable} it=${iteration} ` }) ?? []).flatMap(parse);
}
