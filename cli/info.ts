import { InputError } from "../core/errors.ts";
import { formatJson } from "../io/atomic_write.ts";
import { withCatalog } from "../io/catalog/catalog.ts";
import { listOf } from "../io/text.ts";
import { describe, type Description } from "../run/info.ts";
import { type AnalysisFlags, optionsFrom } from "./analyze.ts";
import { plain } from "../report/tables/format.ts";
import { symmetryList } from "../report/tables/result.ts";
import { table } from "./text_table.ts";

const MAX_ROWS = 24;

function shortened(rows: string[][]): string[][] {
  return rows.length <= MAX_ROWS
    ? rows
    : [...rows.slice(0, MAX_ROWS - 1), [`… and ${rows.length - MAX_ROWS + 1} more`]];
}

function infoText(
  { code, files, unreadable, iterations, levels, symmetry, shapes, analysis }: Description,
): string {
  const dimensions = Math.max(0, ...files.map((file) => file.dimensions));
  const point = (v: readonly number[], count = dimensions): string =>
    `(${
      v.slice(0, count).map((x) => plain(Math.abs(x) < 1e-13 * Math.hypot(...v) ? 0 : x)).join(", ")
    })`;
  const sections: [string, string[][]][] = [
    ["Code", code ? [[code]] : []],
    [
      "Files",
      shortened([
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
      symmetry.map(({ names, planes, source }) => [symmetryList(names, planes), `from ${source}`]),
    ],
    [
      "Shapes",
      shortened(shapes.map(({ path, iteration, center, meanRadius, reason }) => [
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
    ]
    : [
      `analyze cannot run. ${analysis.reason}`,
      ...analysis.whatToSave,
    ];
  return [
    ...sections.flatMap(([title, rows]) => [title, ...table(rows.length > 0 ? rows : [["none"]])]),
    "",
    ...verdict,
  ].join("\n");
}

export async function infoCommand(
  paths: string[],
  flags: AnalysisFlags & { json?: boolean },
): Promise<number> {
  const options = await optionsFrom(flags);
  const description = await withCatalog(paths, (catalog) => describe(catalog, options));
  const { files, shapes, analysis, warnings } = description;
  if (files.length + shapes.length === 0 && !analysis.possible) {
    throw new InputError(analysis.reason);
  }
  console.log(flags.json ? formatJson(description) : infoText(description));
  for (const warning of warnings) console.error(`warning: ${warning}`);
  return 0;
}
