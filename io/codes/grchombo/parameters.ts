/** GRChombo's parameter file, which alone records the reflections. It may have any name. */
import { basename } from "node:path";
import { InputError } from "../../../core/errors.ts";
import { parseNumber } from "../../text.ts";
import { definitionsIn, type Dialect, type ParameterFile } from "../parm_parse.ts";

/** The code of a reflective boundary. GRTresna, the solver for initial data, counts otherwise. */
const REFLECTION = { grchombo: 2, grtresna: 1 };
const BOUNDARIES = ["lo_boundary", "hi_boundary"];
const PREFIXES = ["plot_prefix", "chk_prefix"];

function isOfGrtresna(values: ParameterFile["values"]): boolean {
  const hasOneOf = (...names: string[]): boolean => names.some((name) => values.has(name));
  return hasOneOf("is_periodic", "output_filename") && !hasOneOf("isPeriodic", ...PREFIXES);
}

/** For the lower and the upper side, whether the face of each axis reflects. */
export function reflectingFaces({ path, values }: ParameterFile): boolean[][] {
  const reflection = isOfGrtresna(values) ? REFLECTION.grtresna : REFLECTION.grchombo;
  return BOUNDARIES.map((name) => {
    const words = values.get(name) ?? ["0", "0", "0"];
    const codes = words.slice(0, 3).map(parseNumber);
    if (codes.length === 3 && codes.every(Number.isInteger)) {
      return codes.map((code) => code === reflection);
    }
    throw new InputError(
      `Cannot read ${path}: expected three whole numbers for ${name}, found "${words.join(" ")}"`,
    );
  });
}

export const DIALECT: Dialect<ParameterFile> = {
  read(path, text) {
    const keys = [...PREFIXES, ...BOUNDARIES].join("|");
    const isOwn = new RegExp(`^[ \\t]*(${keys})\\s*=`, "m").test(text);
    // The last definition wins.
    return isOwn ? { path, values: new Map(definitionsIn(text)) } : undefined;
  },
  names: ({ values }, path) =>
    values.get("output_filename")?.[0] === basename(path) ||
    PREFIXES.some((name) => values.get(name)?.[0]?.split("/").at(-1) === prefixOf(path)),
  boundaries: reflectingFaces,
};

/** A file's name is a prefix of the user's choice, the step, and `.3d.hdf5`. */
export const FILE_NAME = /(\d{6})\.3d\.hdf5$/;

export function prefixOf(path: string): string {
  return basename(path).replace(/\d{1,6}\.[23]d\.hdf5$/, "");
}
