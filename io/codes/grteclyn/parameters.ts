/** GRTeclyn's parameter file, which alone records the reflections. Its names changed after October 2024. */
import { basename, dirname, resolve } from "node:path";
import { InputError, orMistake } from "../../../core/errors.ts";
import { parseFolderName } from "../../containers/amrex/folders.ts";
import { activeText } from "../../containers/amrex/inputs.ts";
import { parseNumber, readText } from "../../text.ts";
import { definitionsIn, type Dialect, type ParameterFile } from "../parm_parse.ts";

export interface Parameters extends ParameterFile {
  /** As a build for GPUs reads them. */
  onGpu: ParameterFile["values"];
  /** The files that `FILE = path` brings in, and those of them that cannot be read. */
  included: string[];
  lost: string[];
}

export interface Boundaries {
  /** For the lower and the upper side, whether the face of each axis reflects. */
  reflects: boolean[][];
  periodic: boolean[];
}

const OLD = { sides: ["lo_boundary", "hi_boundary"], periodic: "isPeriodic" };
const LATER = {
  sides: ["boundary.lo_condition", "boundary.hi_condition"],
  periodic: "geometry.is_periodic",
};
const PREFIXES = { "amr.plot_file": "plt", "amr.check_file": "chk" };
const OLD_SIZE = /^N[123]?(_full)?$/;
const TELLING = [OLD, LATER].flatMap(({ sides, periodic }) => [...sides, periodic])
  .concat(Object.keys(PREFIXES), "amr.plot_vars");
/** What the run itself wrote, with the parameters of its command line. */
const RECORD = "parameters_and_version.txt";
/** The number of a reflective boundary, before they had names. */
const REFLECTION = 2;

function read(path: string, text: string): Parameters | undefined {
  const included: string[] = [];
  const lost: string[] = [];
  const expand = (text: string, hasGpu: boolean, outer: string[]): [string, string[]][] =>
    definitionsIn(activeText(text, hasGpu)).flatMap(([name, words]) => {
      if (name !== "FILE" || words.length === 0) return [[name, words]];
      const other = resolve(dirname(path), words[0]);
      if (outer.includes(other)) return [];
      included.push(other);
      const inner = orMistake(() => readText(other));
      if (typeof inner === "string") return expand(inner, hasGpu, [...outer, other]);
      lost.push(words[0]);
      return [];
    });
  const [values, onGpu] = [false, true].map((hasGpu) => {
    const own: Parameters["values"] = new Map();
    for (const [name, words] of expand(text, hasGpu, [resolve(path)])) {
      if (name === "UNSET") words.forEach((word) => own.delete(word));
      else own.set(name, words);
    }
    return own;
  });
  const isOwn = TELLING.some((name) => values.has(name));
  return isOwn ? { path, values, onGpu, included, lost } : undefined;
}

function isReflection(word: string): boolean | undefined {
  if (/^[A-Z_]+_BC$/i.test(word)) return word.toUpperCase() === "REFLECTIVE_BC";
  const code = parseNumber(word);
  return Number.isInteger(code) ? code === REFLECTION : undefined;
}

function isOn(word: string): boolean | undefined {
  return /^(1|t|true)$/i.test(word) || (/^(0|f|false)$/i.test(word) ? false : undefined);
}

function boundariesIn({ path, lost }: Parameters, values: Parameters["values"]): Boundaries {
  const triple = (name: string, parse: typeof isOn): boolean[] | undefined => {
    const words = values.get(name);
    const flags = words?.slice(0, 3).flatMap((word) => parse(word) ?? []);
    if (!flags || flags.length === 3) return flags;
    const wanted = parse === isOn ? "0 or 1" : "a whole number or a name such as REFLECTIVE_BC";
    throw new InputError(
      `Cannot read ${path}: expected ${wanted} for each of three axes in ${name}, ` +
        `found "${words?.slice(0, 6).join(" ")}"`,
    );
  };
  const isLater = LATER.sides.some((name) => values.has(name));
  const [names, others] = isLater ? [LATER, OLD] : [OLD, LATER];
  // Under the old names every axis is periodic unless the file says otherwise.
  const byDefault = !isLater && lost.length === 0 &&
    [...values.keys()].some((name) => OLD_SIZE.test(name));
  const periodic = triple(names.periodic, isOn) ?? triple(others.periodic, isOn) ??
    [byDefault, byDefault, byDefault];
  const reflects = names.sides.map((name) => triple(name, isReflection) ?? [false, false, false]);
  return { reflects, periodic };
}

export function boundariesOf(file: Parameters): Boundaries {
  const [own, onGpu] = [file.values, file.onGpu].map((values) => boundariesIn(file, values));
  if (JSON.stringify(own) === JSON.stringify(onGpu)) return own;
  throw new InputError(
    `Cannot use ${file.path}: its boundaries depend on AMREX_USE_GPU; keep only those of the run`,
  );
}

export const DIALECT: Dialect<Parameters> = {
  read,
  names: ({ values }, folder) =>
    Object.entries(PREFIXES).some(([name, usual]) =>
      (values.get(name)?.[0] ?? usual).split("/").at(-1) === parseFolderName(folder)?.prefix
    ),
  narrow(files) {
    const records = files.filter(({ path }) => basename(path) === RECORD);
    const isPart = (file: Parameters): boolean =>
      files.some((other) => other !== file && other.included.includes(resolve(file.path)));
    return records.length > 0 ? records : files.filter((file) => !isPart(file));
  },
  boundaries: boundariesOf,
};
