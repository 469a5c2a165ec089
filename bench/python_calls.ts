/** A repeated call from Python, against a process for each slice. */
import { appendFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { fieldsOf } from "../core/grid/patch.ts";
import { withCatalog } from "../io/catalog/catalog.ts";
import { writeCarpetFile } from "../tools/writers/carpet.ts";
import { inScratch, ROOT, run } from "../tools/shell.ts";
import { cube, inMemory } from "./cases.ts";
import { formatTime, type Rows } from "./timing.ts";

const PYTHON = process.env.PYTHON ?? "/usr/bin/python3";

/** On `kerr-tilted` where `data` has the reference runs, and else on the same hole and grid. */
export function pythonStudy(data: string | undefined): Promise<Rows> {
  try {
    run([PYTHON, "-c", "import numpy"]);
  } catch {
    return Promise.resolve([[`This needs NumPy in ${PYTHON}; PYTHON names another interpreter.`]]);
  }
  return inScratch(async (folder) => {
    const path = data ? join(data, "kerr-tilted") : join(folder, "admbase.h5");
    if (!data) await writeCarpetFile(path, [{ patch: cube(59, 0.1), component: 0 }]);
    const patch = await withCatalog([path], (catalog) => inMemory(catalog.load(0).patches[0]));
    const fields = join(folder, "fields");
    for (const field of fieldsOf(patch)) appendFileSync(fields, new Uint8Array(field.buffer));
    const { origin, spacing, size } = patch;
    const command = [Deno.execPath(), "task", "-q", "quasilocal", "analyze", path, "--json"];
    const argument = JSON.stringify({ fields, origin, spacing, size, command });
    const { first, second, warm, whole, cubes, peak } = JSON.parse(
      run([PYTHON, join(ROOT, "bench", "python_calls.py"), argument], {
        env: { ...process.env, PYTHONPATH: join(ROOT, "python") },
      }),
    );
    return [
      ["whole process, analyze", formatTime(whole)],
      ["analyze_arrays, the first call", formatTime(first)],
      ["the second", formatTime(second)],
      ["warm", formatTime(warm), `${(whole / warm).toFixed(1)} times faster`],
      ...["59³", "200³ in a wider box", "200³ at a finer spacing"].map((name, k) => [
        `a puncture on ${name}`,
        formatTime(cubes[k]),
        k > 0 ? `${(cubes[k] / cubes[0]).toFixed(1)} times as long; the target is 2` : "",
      ]),
      ["peak memory", `${Math.round(peak / 1e6)} MB`, "a copy of the arrays has 1152 MB"],
    ];
  });
}
