import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { fieldsOf } from "./core/grid/patch.ts";
import { analyze, sliceFromArrays } from "./mod.ts";
import { deno } from "./tools/shell.ts";
import { assertClose, HOLE, inScratch, patchOf, ROOT } from "./tools/test_support.ts";

Deno.test("the manual's library example prints what it says", () =>
  inScratch((folder) => {
    const [, code] = /```js\n([^]*?)```/.exec(
      readFileSync(join(ROOT, "docs", "cli.md"), "utf8"),
    );
    const script = join(folder, "example.js");
    const library = pathToFileURL(join(ROOT, "mod.ts")).href;
    writeFileSync(script, code.replace('"quasilocal"', JSON.stringify(library)));
    const printed = deno("run", "-A", `--config=${join(ROOT, "deno.json")}`, script).trim().split(
      "\n",
    );
    assert.deepEqual(printed, [...code.matchAll(/\); \/\/ (.*)/g)].map((match) => match[1]));
  }));

Deno.test("sliceFromArrays() takes a grid in memory", () => {
  const patch = patchOf(HOLE);
  const fields = fieldsOf(patch).map((field) => Float32Array.from(field));
  const slice = sliceFromArrays({
    ...patch,
    metric: fields.slice(0, 6),
    extrinsicCurvature: fields.slice(6),
  });
  const [{ mass }] = analyze(slice).horizons;
  assertClose(mass.value, 0.8, mass.error);
});
