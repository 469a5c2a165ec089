import assert from "node:assert/strict";
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseHTML } from "linkedom";
import { writeSliceFile } from "../io/codes/slice_file/writer.ts";
import { SeriesFolder } from "../io/store/folder.ts";
import { runSeries } from "../run/series/pass.ts";
import { brillLindquist } from "../synthetic/brill_lindquist.ts";
import { altered, HOLE, inScratch, patchOf, quasilocal } from "../tools/test_support.ts";

/** A common horizon forms where x is below about 0.73. */
function pairAt(x: number) {
  const holes = [{ mass: 1, position: [x, 0.011, 0.02] }, { mass: 0.9, position: [-x, 0, 0.013] }];
  return patchOf(brillLindquist(holes), 0.1);
}

Deno.test("the report of one slice of a series has the series' numbers", () =>
  inScratch(async (folder) => {
    const [run, out, page] = ["run", "out", "page.html"].map((name) => join(folder, name));
    for (const [time, x] of [0.9, 0.66].entries()) {
      await writeSliceFile(join(run, `${time}.h5`), pairAt(x), { iteration: time, time });
    }
    await runSeries({ paths: [run], out, options: { quick: true, unstable: true } });
    const titles = () => {
      assert.equal(quasilocal("report", out, "--time=1", "--out", page).status, 0);
      const headings = /(?<=<(h\d|summary)>)(Horizon|Unstable surface) \w+( \(inside)?/g;
      return [...new Set(readFileSync(page, "utf8").match(headings))].sort();
    };
    assert.deepEqual(titles(), [
      "Horizon 1 (inside",
      "Horizon 2 (inside",
      "Horizon 3",
      "Unstable surface 1001",
    ]);
    // A series that begins after the merger does not follow the holes inside.
    rmSync(new SeriesFolder(out).slicePath(0));
    assert.deepEqual(titles(), [
      "Horizon 1",
      "Horizon A (inside",
      "Horizon B (inside",
      "Unstable surface 1001",
    ]);
  }));

Deno.test("the report of a series with no horizon ends as the series does", () =>
  inScratch(async (folder) => {
    const [run, out, page] = ["run", "out", "page.html"].map((name) => join(folder, name));
    const flat = altered(patchOf(HOLE), (all) => all.map((_, k) => +[0, 3, 5].includes(k % 12)));
    for (const time of [0, 1]) {
      await writeSliceFile(join(run, `${time}.h5`), flat, { iteration: time, time });
    }
    assert.equal(quasilocal("series", run, "--out", out).status, 1);
    for (const input of [run, out]) {
      const { status, stderr } = quasilocal("report", input, "--out", page);
      assert.equal(status, 1);
      assert.match(stderr, /warning: .*horizon/i);
    }
    const stored = new SeriesFolder(out);
    for (const iteration of [0, 1]) {
      rmSync(stored.slicePath(iteration));
      stored.writeSlice({ format: 1, iteration, error: "Cannot read it" });
    }
    assert.equal(quasilocal("merge", out).status, 2);
    assert.equal(quasilocal("report", out, "--out", page).status, 2);
  }));

Deno.test("the report quotes a single black hole once, and says what a quick or unfinished series lacks", () =>
  inScratch(async (folder) => {
    const [run, out, page] = ["run", "out", "page.html"].map((name) => join(folder, name));
    for (const time of [0, 1, 2]) {
      await writeSliceFile(join(run, `${time}.h5`), patchOf(HOLE, 0.2), { iteration: time, time });
    }
    await runSeries({ paths: [run], out, options: { quick: true } });
    const textsOf = (...selectors: string[]): string[] => {
      quasilocal("report", out, "--out", page);
      const { document } = parseHTML(readFileSync(page, "utf8"));
      return selectors.map((selector) => document.querySelector(selector).textContent);
    };
    const [opening, summary, banner] = textsOf(".opening", "details", ".banner");
    for (const text of [opening, summary]) assert.equal(text.match(/mass M/g).length, 1);
    assert.match(opening, /The black hole, averaged from t = 0 to 2[^]*not fitted, .* --quick/);
    assert.doesNotMatch(banner, /unfinished/);
    rmSync(new SeriesFolder(out).slicePath(2));
    assert.match(textsOf(".banner")[0], /unfinished. Only 2 of its 3 slices/);
  }));

Deno.test("--figures writes each figure of the page, and replaces only figures", () =>
  inScratch(async (folder) => {
    const [data, out, page] = ["hole.h5", "svg", "page.html"].map((name) => join(folder, name));
    await writeSliceFile(data, patchOf(HOLE, 0.2), { time: 2.5 });
    const report = (figures: string) =>
      quasilocal("report", data, "--quick", "--out", page, "--figures", figures);
    assert.deepEqual([report(out).status, report(out).status], [0, 0]);
    const names = readFileSync(page, "utf8").match(/(?<=<button data-name=")[^"]+/g);
    assert.deepEqual(readdirSync(out).sort(), names.map((name) => `${name}.svg`).sort());
    const spins = join(out, "horizon1-spins.svg");
    assert.match(readFileSync(spins, "utf8"), /^<svg [^]*>Horizon 1 at t = 2\.5: /);

    writeFileSync(spins, "<svg>mine</svg>");
    assert.match(report(out).stderr, /horizon1-spins\.svg: it exists and is no figure/);
    assert.equal(readFileSync(spins, "utf8"), "<svg>mine</svg>");
    assert.match(report(data).stderr, /hole\.h5: it exists and is no folder/);
  }));
