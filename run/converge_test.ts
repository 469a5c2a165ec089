import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { inScratch, ROOT } from "../tools/test_support.ts";
import { readStoredResult } from "./converge.ts";

const WHOLE = join(ROOT, "io", "testdata", "format-1", "series", "slices", "000000000.json");

Deno.test("readStoredResult() names a missing part", () =>
  inScratch((folder) => {
    assert.equal(readStoredResult(WHOLE).format, 1);
    const damaged = JSON.parse(readFileSync(WHOLE, "utf8"));
    delete damaged.horizons[0].mass;
    const path = join(folder, "result.json");
    writeFileSync(path, JSON.stringify(damaged));
    assert.throws(() => readStoredResult(path), {
      name: "InputError",
      message: /parts of it are missing or damaged: horizons\.0\.mass$/,
    });
  }));
