/** Arrays that were made and never written. They read as their fill value, so K_ij = 0 would pass unseen. */
import { statSync } from "node:fs";
import { groupBy, sumOver } from "../../../core/math/arrays.ts";
import type { Hdf5File, Range } from "../../containers/hdf5/file.ts";
import type { Hdf5Reader } from "../../containers/hdf5/reader.ts";
import { listOf } from "../../text.ts";
import type { Group } from "./file.ts";

/** The points along each axis at which an array is tested for zeros. */
const PROBES = 5;

/** The least room that a written array takes. */
function bytesOf(file: Hdf5File, dataset: string): number {
  const { shape, floatBytes = 0, packedChunk } = file.info(dataset);
  return packedChunk ? 0 : shape.reduce((a, b) => a * b, floatBytes);
}

function isZero(file: Hdf5File, dataset: string): boolean {
  const ranges = file.info(dataset).shape.map((n): Range => [0, n, Math.ceil(n / PROBES)]);
  return file.read(dataset, ranges, true).every((value) => value === 0);
}

/** HDF5's later layouts do not tell us which arrays those are. There a file too small for its arrays shows it. */
function unwrittenIn(
  file: Hdf5File,
  datasets: readonly string[],
  size: number,
): string | undefined {
  const named = (list: readonly string[]): string => listOf(list.map((name) => name.slice(1)), 12);
  const known = datasets.filter((dataset) => file.info(dataset).isUnwritten);
  if (known.length > 0) return named(known);
  if (sumOver(datasets.length, (k) => bytesOf(file, datasets[k])) <= size) return undefined;
  const zeros = datasets.filter((dataset) => bytesOf(file, dataset) > 0 && isZero(file, dataset));
  return zeros.length > 0 ? `some or all of ${named(zeros)}` : undefined;
}

/** A writer may leave an array of zeros unwritten on purpose, so this is no refusal. */
export function unwrittenWarnings(hdf5: Hdf5Reader, groups: readonly Group[]): string[] {
  return [...groupBy(groups, ({ path }) => path)].flatMap(([path, own]) => {
    const datasets = own.flatMap((group) => group.datasets);
    const names = hdf5.with(path, (file) => unwrittenIn(file, datasets, statSync(path).size));
    if (names === undefined) return [];
    return `In ${path}, nothing was ever written to ${names}, so the fill value stands in. If the ` +
      "writer is still at work, or was killed, the results are wrong";
  });
}
