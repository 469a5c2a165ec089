/** The sections of what `info` has found. */
import { listOf } from "../../io/text.ts";
import type { Description } from "../../run/info.ts";
import { plain } from "./format.ts";
import { symmetryList } from "./result.ts";
import type { Section } from "./section.ts";

const MAX_ROWS = 24;

function cutShort(rows: string[][]): string[][] {
  return rows.length <= MAX_ROWS
    ? rows
    : [...rows.slice(0, MAX_ROWS - 1), [`… and ${rows.length - MAX_ROWS + 1} more`]];
}

export function infoSections(
  { code, files, unreadable, iterations, levels, symmetry, periodicCell, shapes, analysis }:
    Description,
): Section[] {
  const dimensions = Math.max(0, ...files.map((file) => file.dimensions));
  const point = (v: readonly number[], count = dimensions): string =>
    `(${
      v.slice(0, count).map((x) => plain(Math.abs(x) < 1e-13 * Math.hypot(...v) ? 0 : x)).join(", ")
    })`;
  const sections: [string, string[][]][] = [
    ["Code", code ? [[code]] : []],
    [
      "Files",
      cutShort([
        ...files.map((
          file,
        ) => [
          file.path,
          `${file.format}, ${file.dimensions}D`,
          listOf(file.variables, 13) || "no grid functions",
        ]),
        ...unreadable.map(({ path, reason }) => [path, reason]),
      ]),
    ],
    [
      "Iterations",
      iterations.length === 0 ? [] : [
        ["iteration", listOf(iterations.map(({ iteration }) => iteration), 12)],
        ["time", listOf(iterations.map(({ time }) => plain(time, 10)), 12)],
      ],
    ],
    [
      "Levels",
      levels.map(({ level, pieces, spacing, lo, hi }) => [
        `level ${level}`,
        `${pieces} ${pieces === 1 ? "piece" : "pieces"}`,
        `spacing ${point(spacing)}`,
        `${point(lo)} to ${point(hi)}`,
      ]),
    ],
    [
      "Symmetry",
      [
        ...symmetry.map((
          { names, planes, source },
        ) => [symmetryList(names, planes), `from ${source}`]),
        ...periodicCell.map((
          { axis, lo, hi },
        ) => [`periodic in ${"xyz"[axis]}`, `${plain(lo)} to ${plain(hi)}`]),
      ],
    ],
    [
      "Shapes",
      cutShort(shapes.map(({ path, iteration, center, meanRadius, reason }) => [
        path,
        `iteration ${iteration}`,
        reason ??
          (center && meanRadius
            ? `mean radius ${plain(meanRadius, 4)} about ${point(center, 3)}`
            : ""),
      ])),
    ],
  ];
  const verdict = analysis.possible
    ? [
      `analyze can run, on the ${analysis.variables} variables in ${analysis.precision} precision.`,
      [
        "The lapse and the shift were not saved, so there are no rates and no velocity.",
        analysis.fields[0] === "lapse"
          ? "The lapse was saved, and gives the rates. The shift was not, so there is no velocity."
          : "The shift was saved, but not the lapse, so there are no rates and no velocity.",
        "The lapse and the shift were saved, and give the rates and the velocity.",
      ][analysis.fields.length],
      ...analysis.whatToSave ?? [],
    ]
    : [
      `analyze cannot run. ${analysis.reason}`,
      ...analysis.whatToSave,
    ];
  return [
    ...sections.map(([title, rows]) => ({ title, rows: rows.length > 0 ? rows : [["none"]] })),
    { title: "", lines: verdict },
  ];
}
