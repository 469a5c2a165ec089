import type { FileSummary, Unreadable } from "../codes/code.ts";
import type { ForeignFile } from "./foreign_formats.ts";
import { listOf } from "../text.ts";

const OWN_FORMAT_HINT =
  "Convert the data to quasilocal's slice file, which docs/formats.md describes";

interface Findings {
  files: readonly FileSummary[];
  unreadable: readonly Unreadable[];
  foreign: readonly ForeignFile[];
  /** The files that the user named. */
  named: ReadonlySet<string>;
}

/** Why the paths called `name` hold nothing to analyse. */
export function whyNoData(name: string, { files, unreadable, foreign, named }: Findings): string {
  const reasons = unreadable.map(({ message }) => message);
  const filled = files.filter(({ variables }) => variables.length > 0);
  const solid = filled.filter(({ dimensions }) => dimensions === 3);
  const flat = filled.filter(({ dimensions }) => dimensions < 3);
  if (solid.length > 0) {
    const variables = listOf([...new Set(solid.flatMap((file) => file.variables))]);
    reasons.push(
      `Cannot find the metric and the extrinsic curvature in ${name}: its 3D variables are ${variables}`,
    );
  }
  if (flat.length > 0) {
    const paths = listOf(flat.map(({ path }) => path), 3);
    const [{ dimensions }] = flat;
    reasons.push(`Cannot use ${paths}: the data are ${dimensions}D, and a horizon needs 3D output`);
  }
  if (foreign.length > 0) {
    const [{ path, format, advice = OWN_FORMAT_HINT }] = foreign;
    reasons.push(
      `Cannot read ${path}: its format, ${format}, is not supported. ${advice}`,
    );
  }
  if (reasons.length > 0) return reasons.slice(0, 5).join("\n");
  return named.has(name) && files.length === 0
    ? `Cannot read ${name}: it is not an HDF5 file`
    : `Cannot find any 3D data in ${name}`;
}
