/** Dendro-GR's VTK files: for each step a `.pvtu`, and a `.vtu` from each rank. */
import { existsSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { InputError, orMistake } from "../../../core/errors.ts";
import { groupBy, range } from "../../../core/math/arrays.ts";
import { once } from "../../../core/math/memo.ts";
import { expect, withFile } from "../../containers/bytes.ts";
import { readPiece } from "../../containers/vtk/xml_piece.ts";
import { readText } from "../../text.ts";
import type { Code, Unreadable, Version } from "../code.ts";
import { isKept, namedBy } from "../versions.ts";
import { GAUGE, LINES, snapshotOf, VARIABLES } from "./snapshot.ts";

/** A prefix may end in digits itself, so names are read from the right. */
const [INDEX, PIECE] = [/_(\d+)\.pvtu$/, /_(\d+)_\d+_(\d+)\.vtu$/];

interface Step {
  path: string;
  pieces: string[];
  variables: string[];
}

/** A restart may leave other pieces of the same step, so those that the index lists are taken. */
function listedIn(path: string): Step | undefined {
  const text = existsSync(path) ? readText(path) : "";
  if (!text.includes("</VTKFile>")) return undefined;
  const all = (pattern: RegExp, part = text): string[] =>
    [...part.matchAll(pattern)].map(([, word]) => word);
  return {
    path,
    pieces: all(/<Piece Source="([^"]+)"/g).map((name) => join(dirname(path), basename(name))),
    variables: all(/ Name="([^"]+)"/g, text.split("<PPointData")[1] ?? ""),
  };
}

/** Without an index, a full set of pieces is enough. */
function unlisted(path: string): Step {
  const ranks = Math.min(Number(PIECE.exec(path)?.[2]), 2 ** 20);
  const pieces = range(0, ranks - 1).map((rank) => path.replace(/\d+(?=_\d+\.vtu$)/, String(rank)));
  const names = [...withFile(path, (file) => readPiece(file)).arrays.keys()];
  return {
    path,
    pieces: pieces.filter((piece) => existsSync(piece)),
    variables: names.slice(names.indexOf("cell_level") + 1),
  };
}

const nameOf = (path: string): ReturnType<typeof namedBy> =>
  namedBy(path.endsWith(".pvtu") ? INDEX : PIECE, path);

function versionOf({ path, pieces, variables }: Step): Version {
  return {
    ...nameOf(path) as { stream: string; iteration: number },
    path,
    files: () => [...new Set([path, ...pieces])].filter((file) => existsSync(file)),
    form: path,
    isCheckpoint: false,
    lacking: VARIABLES.filter((name) => !variables.includes(name)).length / VARIABLES.length,
    time: once(() =>
      withFile(pieces.find((piece) => existsSync(piece)) ?? pieces[0], (file) => {
        const time = readPiece(file, { headOnly: true }).numbers.get("Time") ?? NaN;
        expect(Number.isFinite(time), "it has no Time");
        return time;
      })
    ),
    read: () => snapshotOf(path, pieces, variables),
  };
}

export const dendro: Code = {
  name: "Dendro-GR",
  whatToSave: [
    "A Dendro-GR run saves what is needed, with the lapse and the shift, by these lines in its parameter file:",
    ...LINES.map((line) => `  ${line}`),
  ],
  open({ files }) {
    const steps: Step[] = [];
    const unreadable: Unreadable[] = [];
    const own = files.filter((path) => INDEX.test(path) || PIECE.test(path));
    for (const [index, paths] of groupBy(own, (path) => path.replace(PIECE, "_$1.pvtu"))) {
      const sets = groupBy(paths.filter((path) => path !== index), (path) => PIECE.exec(path)?.[2]);
      const found = orMistake(() => {
        const listed = listedIn(index);
        if (listed || sets.size > 0) {
          return listed ? [listed] : [...sets.values()].map(([first]) => unlisted(first));
        }
        throw new InputError(
          `Cannot read ${index}: it is unfinished, and none of its pieces is there`,
        );
      });
      if (found instanceof InputError) unreadable.push({ path: paths[0], message: found.message });
      else {steps.push(...found.filter(({ pieces, variables }) =>
          pieces.length > 0 && variables.some((name) =>
            name.startsWith("U_")
          )
        ));}
    }
    const versions = steps.map(versionOf).sort((a, b) => a.iteration - b.iteration);
    const byPath = new Map(
      steps.flatMap((step) => [step.path, ...step.pieces].map((path) => [path, step])),
    );
    return Promise.resolve({
      paths: [...byPath.keys()],
      unreadable,
      nameOf,
      versions: () => versions,
      files: () =>
        steps.map(({ path, variables }) => ({
          path,
          format: "Dendro-GR VTK",
          dimensions: 3,
          variables,
        })),
      extrasIn: (path, kept) =>
        (byPath.get(path)?.variables ?? []).filter((name) =>
          !VARIABLES.includes(name) && !/^U_GT\d$/.test(name) && !isKept(name, [GAUGE], kept)
        ),
      close() {},
    });
  },
};
