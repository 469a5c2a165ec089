import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../../tools/test_support.ts";
import { plantedSeries } from "../../validate/planted_series.ts";
import { WARNINGS } from "../warnings.ts";
import { warningsOf } from "./series_warnings.ts";

Deno.test("every warning of a slice reaches the summary, and the manual explains each", () => {
  const manual = readFileSync(join(ROOT, "docs", "warnings.md"), "utf8");
  for (const [code, { inSeries }] of Object.entries(WARNINGS)) {
    assert.ok(manual.includes(`\`${code}\``), code);
    if (inSeries === null) continue;
    const [history] = plantedSeries([0, 1], () => [{ area: 30, spin: 0.1, center: [0.3, 0, 0] }]);
    history.timeSamples[1].warnings = [code];
    assert.deepEqual(warningsOf([history]).map((one) => [one.code, one.message]), [
      [code, `Horizon 1 at t = 1. ${inSeries}`],
    ]);
  }
});
