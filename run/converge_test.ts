import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { inScratch, ROOT } from "../tools/test_support.ts";
import { withStoredResult } from "./converge.ts";

const WHOLE = join(ROOT, "io", "testdata", "format-1", "series", "slices", "000000000.json");

Deno.test("withStoredResult() names a missing part, and never blames a whole result", () =>
  inScratch((folder) => {
    assert.throws(() => withStoredResult(WHOLE, (result) => result.no.such), TypeError);
    const damaged = JSON.parse(readFileSync(WHOLE, "utf8"));
    delete damaged.horizons[0].mass;
    const path = join(folder, "result.json");
    writeFileSync(path, JSON.stringify(damaged));
    assert.throws(() => withStoredResult(path, ({ horizons }) => horizons[0].mass.value), {
      name: "InputError",
      message: /parts of the result are missing: horizons\[0\]\.mass$/,
    });
  }));
