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
import { UNRESTRICTED } from "./timing.ts";

const TEXT = { type: "string" } as const;
const { data, large, against, only = "" } = parseArgs({
  args: Deno.args,
  options: { data: TEXT, large: { type: "boolean" }, against: TEXT, only: TEXT },
}).values;
const reference = data && resolve(data);

const studies: typeof STUDIES = against
  ? { [`Against ${against}`]: () => againstStudy(against, reference) }
  : {
    ...reference ? { "The reference runs": () => referenceStudy(reference) } : {},
    ...STUDIES,
    ...UNRESTRICTED ? FILE_STUDIES : {},
    ...UNRESTRICTED ? { "Calls from Python": () => pythonStudy(reference) } : {},
    ...large ? { "A large slice": largeStudy } : {},
  };

// Exponents and ratios need the times themselves, which Deno.bench does not hand back.
for (const [title, study] of Object.entries(studies)) {
  if (title.toLowerCase().includes(only.toLowerCase())) {
    console.log(["", title, ...table(await study())].join("\n"));
  }
}

if (!UNRESTRICTED) {
  console.log("\nThe studies of files, series and memory need permissions: run `deno task bench`.");
}

const patches = [inMemory(cube(59, 0.1))];
Deno.bench("find, then quick measures", () => void analyze(gridSlice(patches), { quick: true }));
Deno.bench("find, every measure, error bars", () => void analyze(gridSlice(patches)));
