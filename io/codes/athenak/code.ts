/** AthenaK's mesh blocks (`bin`), interpolated boxes (`cart`) and horizon dumps. */
import { basename, dirname, join, resolve } from "node:path";
import { InputError, orMistake, orNone } from "../../../core/errors.ts";
import { groupBy } from "../../../core/math/arrays.ts";
import { cached } from "../../../core/math/memo.ts";
import { Malformed, withFile } from "../../containers/bytes.ts";
import { type Listing, restartOf } from "../../listing.ts";
import type { Code, FileSummary, Snapshot, Survey, Unreadable } from "../code.ts";
import { type Naming, requireOneHistory, requireOneRun } from "../runs.ts";
import { bestOfEach, type Step } from "../versions.ts";
import { type BinFile, blocksOf, parametersOf, readBinHeader } from "./bin_file.ts";
import {
  type Cube,
  DUMP_FILE,
  placeOfDump,
  readCartHeader,
  readDumpHeader,
  readTrack,
} from "./cubes.ts";
import { Mesh } from "./mesh.ts";
import { VARIABLES } from "./parameters.ts";
import { binSnapshot, cubeSnapshot, missingIn, outputsOf, parametersOfRun } from "./snapshots.ts";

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
  const folder = dirname(file.path),
    [depth = ""] = /([/\\](bin|cart))?([/\\]rank_\d+)?$/.exec(resolve(folder)) ?? [];
  return join(folder, depth.replace(/[^/\\]+/g, ".."));
}

/** Runs in one folder have other basenames, which a dump does not show. */
const NAMING: Naming<File> = {
  pathOf: ({ path }) => path,
  streamOf: (file) => resolve(runOf(file), basename(file.path).split(".")[0]),
  areOneJob: (a, b) =>
    [a, b].some((file) => formOf(file) === "dump")
      ? resolve(runOf(a)) === resolve(runOf(b))
      : NAMING.streamOf(a) === NAMING.streamOf(b),
};

function readFiles({ files: paths, named }: Listing): { files: File[]; unreadable: Unreadable[] } {
  const files: File[] = [], unreadable: Unreadable[] = [], tracks = new Map<string, number[][]>();
  const trackOf = (path: string): number[][] => cached(tracks, path, () => readTrack(path));
  for (const path of paths) {
    const isDump = basename(path) === DUMP_FILE, isOwn = /\.\d{5,}\.c?bin$/.test(path);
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
  return { files, unreadable };
}

/** Each form and set of variables in which the files, all of one run and cycle, hold something. */
function versionsOf(files: readonly File[], iteration: number): Step[] {
  return FORMS.flatMap((form) =>
    (["adm", "z4c"] as const).flatMap((set): Step[] => {
      const own = files.filter((file) => formOf(file) === form), needed = VARIABLES[set].length;
      const holders = own.filter((file) => missingIn([file], set).length < needed);
      if (holders.length === 0) return [];
      const [{ path, time }] = holders;
      const read: Step["read"] = (options): Snapshot =>
        form === "bin"
          ? binSnapshot(holders as BinFile[], set, options)
          : cubeSnapshot(holders as Cube[], set, runOf(holders[0]), options);
      const restart = restartOf(path)?.number ?? -1,
        lacking = missingIn(holders, set).length / needed;
      return [{
        path,
        iteration,
        restart,
        lacking,
        isCheckpoint: false,
        time: () => time,
        read,
      }];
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
  const { path, variables } = file, isCoarsened = !isCube(file) && file.isCoarsened;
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
    "An AthenaK run saves what is needed with a block like this in its input file:",
    "  <output9>",
    "  file_type = bin",
    "  variable = adm",
    "  dt = 1.0",
  ],
  open(listing) {
    const { files, unreadable } = readFiles(listing);
    const solid = files.filter((file) =>
      isCube(file) || (file.dimensions === 3 && !file.isCoarsened)
    );
    const cycles = byCycle(solid),
      holdsMetric = ({ variables }: File): boolean =>
        variables.some((name) => name.endsWith("_gxx"));
    const versions = [...cycles].flatMap(([cycle, all]) =>
      [...groupBy(all, ({ path }) => restartOf(path)?.number).values()].flatMap((own) =>
        versionsOf(own, cycle)
      )
    );
    // One file stands for all the ranks of its output.
    const oneOfEach = (
      all: readonly File[],
    ): File[] => [
      ...new Map(all.filter(holdsMetric).map((file) => [NAMING.streamOf(file), file])).values(),
    ];
    return Promise.resolve({
      paths: files.map(({ path }) => path),
      unreadable,
      iterations: () =>
        bestOfEach(
          versions,
          (cycle) => requireOneRun(oneOfEach(cycles.get(cycle) ?? []), cycle, NAMING),
        ),
      requireOneHistory: () =>
        requireOneHistory(
          [...cycles].flatMap(([cycle, all]) =>
            oneOfEach(all).map((file): [number, File] => [cycle, file])
          ),
          NAMING,
        ),
      files: () => files.map(summaryOf),
      survey: () => survey(cycles),
      close() {},
    });
  },
};

function survey(cycles: Map<number, File[]>): Survey {
  const steps = [...cycles].sort(([a], [b]) => a - b), first = steps.at(0)?.[1] ?? [];
  const [output] = outputsOf(first.filter((file) => !isCube(file)) as BinFile[]);
  const [parameters] = orNone(() =>
    first.slice(0, 1).flatMap((file) =>
      (output ? parametersOf(output[0]) : parametersOfRun(runOf(file))) ?? []
    )
  );
  const boxes = (): Survey["boxes"] => {
    if (!output || !parameters) {
      return first.filter(isCube).slice(0, 1).map((cube) => ({ ...cube.lattice(), level: 0 }));
    }
    const mesh = new Mesh(parameters);
    return output.flatMap((file) => blocksOf(file, parameters)).map((block) =>
      mesh.latticeOf(block)
    );
  };
  return {
    iterations: steps.map(([iteration, [{ time }]]) => ({ iteration, time })),
    boxes: orNone(boxes),
    symmetries: orNone(() => parameters?.mirrors ?? []),
    warnings: [],
  };
}
