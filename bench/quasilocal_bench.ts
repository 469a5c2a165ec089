/**
 * `deno bench` runs the studies that need no permission, and `deno task bench` all of them. That takes
 * `-- --data DIR` for the reference runs, `--large` for a slice of 6 GB, and `--only TEXT` for some of
 * the studies. `--against COMMIT` compares with that commit instead.
 */
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { table } from "../cli/text_table.ts";
import { analyze } from "../core/analysis/analyze.ts";
import { gridSlice } from "../core/grid/grid_slice.ts";
import { againstStudy } from "./against.ts";
import { cube, inMemory } from "./cases.ts";
import { pythonStudy } from "./python_calls.ts";
import { FILE_STUDIES, largeStudy, referenceStudy, STUDIES } from "./studies.ts";
import { calibrate, UNRESTRICTED } from "./timing.ts";

const TEXT = { type: "string" } as const;
const { data, large, against, only = "" } = parseArgs({
  args: Deno.args,
  options: { data: TEXT, large: { type: "boolean" }, against: TEXT, only: TEXT },
}).values;
const reference = data && resolve(data);

const studies: typeof STUDIES = against
  ? { [`Against ${against}`]: (c) => againstStudy(against, reference, c) }
  : {
    ...reference ? { "The reference runs": (c) => referenceStudy(reference, c) } : {},
    ...STUDIES,
    ...UNRESTRICTED ? FILE_STUDIES : {},
    ...UNRESTRICTED ? { "Calls from Python": (c) => pythonStudy(reference, c) } : {},
    ...large ? { "A large slice": largeStudy } : {},
  };

// Exponents and units of C need the times themselves, which Deno.bench does not hand back.
const { ms, version } = calibrate();
console.log(
  version
    ? `C = ${ms.toFixed(0)} ms under Node ${version}`
    : "Times in units of C need Node, and the permission to run it.",
);
for (const [title, study] of Object.entries(studies)) {
  if (title.toLowerCase().includes(only.toLowerCase())) {
    console.log(["", title, ...table(await study(ms))].join("\n"));
  }
}

if (!UNRESTRICTED) {
  console.log("\nThe studies of files, series and memory need permissions: run `deno task bench`.");
}

const patches = [inMemory(cube(59, 0.1))];
Deno.bench("find, then quick measures", () => void analyze(gridSlice(patches), { quick: true }));
Deno.bench("find, every measure, error bars", () => void analyze(gridSlice(patches)));
