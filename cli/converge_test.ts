import assert from "node:assert/strict";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { formatJson } from "../io/atomic_write.ts";
import { writeSliceFile } from "../io/codes/slice_file/writer.ts";
import { runSeries } from "../run/series/pass.ts";
import { assertClose, HOLE, inScratch, patchOf, quasilocal } from "../tools/test_support.ts";

Deno.test("converge takes series folders and results, with the spacings that they record", () =>
  inScratch(async (folder) => {
    const [coarse, fine, page] = ["coarse", "fine", "page.html"].map((name) => join(folder, name));
    for (const [out, spacing] of [[coarse, 0.2], [fine, 0.14]] as const) {
      for (const time of [0, 1]) {
        await writeSliceFile(join(`${out}-data`, `${time}.h5`), patchOf(HOLE, spacing), { time });
      }
      await runSeries({ paths: [`${out}-data`], out, options: { quick: true } });
    }
    rmSync(join(coarse, "slices", "000000001.json"));
    const study = quasilocal(
      "converge",
      coarse,
      fine,
      "--expected-order=4",
      "--json",
      `--out=${page}`,
    );
    const { format, spacings, rows: [row, ...rest] } = JSON.parse(study.stdout);
    assert.deepEqual([format, spacings, rest], [1, [0.14, 0.2], []]);
    const warningsOfSearch = (spacing: string) =>
      quasilocal("converge", coarse, fine, "--expected-order=4", `--spacing=${spacing}`).stderr;
    assert.match(warningsOfSearch("7,10"), /their results record 0.2 and 0.14/);
    assert.doesNotMatch(warningsOfSearch("10,7"), /results record/);
    assertClose(row.values.area.value, HOLE.exact.area, row.values.area.error);
    assert.match(study.stderr, /unfinished, so its iterations 1 are left out/);
    assert.match(readFileSync(page, "utf8"), /<svg/);

    const results = [coarse, fine].map((out) => join(out, "slices", "000000000.json"));
    assert.match(
      quasilocal("converge", ...results, "--expected-order=4").stdout,
      /Horizon 1 at t = 0/,
    );
    for (const path of results) {
      const result = JSON.parse(readFileSync(path, "utf8"));
      const codes = path === results[0] ? ["under-resolved", "not-isolated"] : [];
      result.horizons[0].warnings = codes.map((code) => ({ code, message: "" }));
      writeFileSync(path, formatJson(result));
    }
    for (const paths of [results, [coarse, fine]]) {
      const { stdout, stderr } = quasilocal("converge", ...paths, "--expected-order=4", "--json");
      assert.ok(stdout, stderr);
      const { warnings } = JSON.parse(stdout);
      const doubt = warnings.find(({ code }) => code === "under-resolved");
      assert.ok(doubt.message.startsWith(`In ${paths[0]}: Horizon 1 at t = 0`));
      assert.ok(warnings.every(({ code }) => code !== "not-isolated"));
    }
    writeFileSync(results[0], '{ "format": 1, "horizons": [{}] }');
    const { status, stderr } = quasilocal("converge", ...results, "--expected-order=4");
    assert.deepEqual([status, /parts of it are missing/.test(stderr)], [2, true]);
  }));
