/** AthenaK's mesh blocks (`bin`), interpolated boxes (`cart`) and horizon dumps. */
import { basename, dirname, join, resolve } from "node:path";
import { InputError, orMistake, orNone } from "../../../core/errors.ts";
import { groupBy } from "../../../core/math/arrays.ts";
import { cached } from "../../../core/math/memo.ts";
import { Malformed, withFile } from "../../containers/bytes.ts";
import type { Listing } from "../../listing.ts";
import type { Code, FileSummary, Snapshot, Survey, Unreadable, Version } from "../code.ts";
import { extrasAmong } from "../versions.ts";
import { type BinFile, blocksOf, parametersOf, readBinHeader } from "./bin_file.ts";
import { type Cube, DUMP_FILE, placeOfDump, readCartHeader, readDumpHeader } from "./cubes.ts";
import type { AthenaInput } from "../athinput.ts";
import { octreeOf } from "./mesh.ts";
import { GAUGES, VARIABLES } from "./variables.ts";
import { binSnapshot, cubeSnapshot, missingIn, outputsOf, parametersOfRun } from "./snapshots.ts";
import { readTrackerFile, type TrackerFile } from "./tracker.ts";

type File = BinFile | Cube;

/** The most accurate first: the last two are interpolated from the first. */
const FORMS = ["bin", "cart", "dump"] as const;

function isCube(file: File): file is Cube {
  return "form" in file;
}

function formOf(file: File): typeof FORMS[number] {
  return isCube(file) ? file.form : "bin";
}

/** The folder in which a run keeps `bin`, `cart` and `horizon_<n>`. */
function runOf(file: File): string {
  if (formOf(file) === "dump") return placeOfDump(file.path).run;
  const folder = dirname(file.path);
  const [depth = ""] = /([/\\](bin|cart))?([/\\]rank_\d+)?$/.exec(resolve(folder)) ?? [];
  return join(folder, depth.replace(/[^/\\]+/g, ".."));
}

/**
 * A file is called `<basename>.<id>.<count>.bin`, and both names may have dots. The parameters say
 * which; without them the id is taken to have none. A dump shows no basename.
 */
function jobOf(file: File, ofRun: () => AthenaInput | undefined): string | undefined {
  if (formOf(file) === "dump") return undefined;
  const name = basename(file.path);
  const stated = isCube(file) ? ofRun()?.text("job/basename") : file.job;
  if (stated && name.startsWith(`${stated}.`)) return stated;
  return /^(.*)\.[^.]+\.\d{5,}\.bin$/s.exec(name)?.[1];
}

function readFiles({ files: paths, named }: Listing): { files: File[]; unreadable: Unreadable[] } {
  const files: File[] = [];
  const unreadable: Unreadable[] = [];
  const tracks = new Map<string, TrackerFile[]>();
  const trackOf = (run: string, tracker: string): TrackerFile | undefined =>
    cached(tracks, join(run, tracker), () => [readTrackerFile(run, tracker) ?? []].flat())[0];
  for (const path of paths) {
    const isDump = basename(path) === DUMP_FILE;
    const isOwn = /\.\d{5,}\.c?bin$/.test(path);
    if (!isDump && !isOwn && !(named.has(path) && path.endsWith(".bin"))) continue;
    const file = orMistake(() =>
      withFile(path, (raw) => {
        const header = isDump
          ? readDumpHeader(path, raw, trackOf)
          : readBinHeader(path, raw) ?? readCartHeader(path, raw);
        if (!header && isOwn) {
          throw new Malformed("it begins neither as a bin nor as a cart file of AthenaK");
        }
        return header;
      })
    );
    if (file instanceof InputError) unreadable.push({ path, message: file.message });
    else if (file) files.push(file);
  }
  return { files: withDimensionsOfRanks(files), unreadable };
}

/** A rank that a plane misses writes a header alone. The other ranks show what kind of output it is. */
function withDimensionsOfRanks(files: readonly File[]): File[] {
  const outputOf = (file: File): string => join(runOf(file), basename(file.path));
  const known = new Map(
    files.flatMap((file) =>
      isCube(file) || file.isEmpty ? [] : [[outputOf(file), file.dimensions]]
    ),
  );
  return files.map((file) =>
    isCube(file) || !file.isEmpty
      ? file
      : { ...file, dimensions: known.get(outputOf(file)) ?? file.dimensions }
  );
}

/** A dump's iteration and time come from its tracker's file, so it is known by what it states itself. */
function identityOf(file: File): Pick<Version, "key" | "isCounted"> {
  if (!isCube(file) || file.statedTime === undefined) return {};
  return { key: `dump ${file.statedTime}`, isCounted: file.isGuessed };
}

/** ψ⁴ and the conformal connection follow from γ_ij. */
const GEOMETRY = [
  ...VARIABLES.adm,
  ...VARIABLES.z4c,
  "adm_psi4",
  "z4c_Gamx",
  "z4c_Gamy",
  "z4c_Gamz",
];

/** Each form and set of variables in which the files, all of one job and cycle, hold something. */
function versionsOf(
  files: readonly File[],
  iteration: number,
  { run, job, ofRun }: { run: string; job?: string; ofRun(): AthenaInput | undefined },
): Version[] {
  return FORMS.flatMap((form) =>
    (["adm", "z4c"] as const).flatMap((set): Version[] => {
      const own = files.filter((file) => formOf(file) === form);
      const needed = VARIABLES[set].length;
      const holders = own.filter((file) => missingIn([file], set).length < needed);
      if (holders.length === 0) return [];
      const [first] = holders;
      return [{
        iteration,
        path: first.path,
        files: () =>
          (form === "bin" ? outputsOf(holders as BinFile[]).flat() : holders).map(({ path }) =>
            path
          ),
        stream: resolve(run),
        form: `${form} ${set}`,
        ...identityOf(first),
        isCheckpoint: false,
        lacking: missingIn(holders, set).length / needed,
        record: () => ({
          ...job && { [`the basename in ${resolve(run)}`]: job },
          ...(isCube(first) ? ofRun() : parametersOf(first))?.record,
        }),
        accuracy: () => [-FORMS.indexOf(form), Number(set === "adm")],
        time: () => first.time,
        read: (options): Snapshot =>
          form === "bin"
            ? binSnapshot(own as BinFile[], set, options)
            : cubeSnapshot(own as Cube[], set, run, options),
      }];
    })
  );
}

function versionsIn(cycles: Map<number, File[]>): Version[] {
  const known = new Map<string, AthenaInput[]>();
  return [...cycles].flatMap(([cycle, all]) =>
    [...groupBy(all, runOf)].flatMap(([run, own]) => {
      const ofRun = (): AthenaInput | undefined =>
        cached(known, run, () => orNone(() => [parametersOfRun(run) ?? []].flat()))[0];
      return [...groupBy(own, (file) => jobOf(file, ofRun))].flatMap(([job, files]) =>
        versionsOf(files, cycle, { run, job, ofRun })
      );
    })
  );
}

/** A dump whose step is unknown has the time, but not the cycle, of another form. It then counts with that. */
function byCycle(files: readonly File[]): Map<number, File[]> {
  const cycles = new Map(
    files.filter((file) => formOf(file) !== "dump").map((file) => [file.time, file.cycle]),
  );
  return groupBy(
    files,
    (file) => formOf(file) === "dump" ? cycles.get(file.time) ?? file.cycle : file.cycle,
  );
}

function summaryOf(file: File): FileSummary {
  const { path, variables } = file;
  const isCoarsened = !isCube(file) && file.isCoarsened;
  return {
    path,
    format: isCoarsened ? "AthenaK cbin (coarsened, and not used)" : `AthenaK ${formOf(file)}`,
    dimensions: isCube(file) ? 3 : file.dimensions,
    variables: isCoarsened ? variables.map((name) => `coarsened ${name}`) : [...variables],
  };
}

export const athenak: Code = {
  name: "AthenaK",
  whatToSave: [
    "An AthenaK run saves what is needed, with the lapse and the shift, by a block like this in its input file:",
    "  <output9>",
    "  file_type = bin",
    "  variable = z4c",
    "  dt = 1.0",
  ],
  open(listing) {
    const { files, unreadable } = readFiles(listing);
    const solid = files.filter((file) =>
      isCube(file) || (file.dimensions === 3 && !file.isCoarsened)
    );
    const cycles = byCycle(solid);
    return Promise.resolve({
      paths: files.map(({ path }) => path),
      unreadable,
      versions: () => versionsIn(cycles),
      files: () => files.map(summaryOf),
      extrasIn: extrasAmong(files, (name) => GEOMETRY.includes(name), GAUGES),
      survey: () => survey(cycles),
      close() {},
    });
  },
};

function survey(cycles: Map<number, File[]>): Survey {
  const steps = [...cycles].sort(([a], [b]) => a - b);
  const first = steps.at(0)?.[1] ?? [];
  const [output] = outputsOf(first.filter((file) => !isCube(file)) as BinFile[]);
  const [parameters] = orNone(() =>
    first.slice(0, 1).flatMap((file) =>
      (output ? parametersOf(output[0]) : parametersOfRun(runOf(file))) ?? []
    )
  );
  const boxes = (): Survey["boxes"][number][] => {
    if (!output || !parameters) {
      return first.filter(isCube).slice(0, 1).map((cube) => ({ ...cube.lattice(), level: 0 }));
    }
    const mesh = octreeOf(parameters);
    return output.flatMap((file) => blocksOf(file, parameters)).map((block) =>
      mesh.latticeOf(block)
    );
  };
  return {
    iterations: steps.map(([iteration, [{ time }]]) => ({ iteration, time })),
    boxes: orNone(boxes),
    domain: orNone(() => [parameters?.domain])[0],
    warnings: [],
  };
}
