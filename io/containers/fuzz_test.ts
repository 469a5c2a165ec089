import assert from "node:assert/strict";
import { range } from "../../core/math/arrays.ts";
import { fuzz, TARGETS } from "../../tools/fuzz_targets.ts";
import { inScratch } from "../../tools/test_support.ts";

for (const name of Object.keys(TARGETS)) {
  Deno.test(`damaged ${name} gives a result or an input error, and no large allocation`, () =>
    inScratch(async (folder) => assert.ok(await fuzz(name, folder, range(1, 80)) > 0)));
}
