import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { writeSliceFile } from "../io/codes/slice_file/writer.ts";
import { brillLindquist } from "../synthetic/brill_lindquist.ts";
import { altered, COMMAND, inScratch, patchOf, quasilocal } from "../tools/test_support.ts";
import { shellWord } from "./slurm.ts";
import { sectionsText } from "./text_table.ts";

const ROOT = join(import.meta.dirname as string, "..");
const SAMPLE = join(ROOT, "io", "testdata", "puncture-pair");

/** util-linux's `script` gives the command a pseudo-terminal. `after` may redirect a stream. */
function inTerminal(args: string[], after = ""): string {
  const line = [Deno.execPath(), ...COMMAND, ...args].map(shellWord).join(" ");
  const { status, stdout } = spawnSync("script", ["-qec", `${line} ${after}`, "/dev/null"], {
    encoding: "utf8",
    stdio: ["ignore", "pipe", "inherit"],
  });
  assert.equal(status, 0, stdout);
  return stdout.replaceAll("\r\n", "\n");
}

function assertFits(lines: string[]): void {
  for (const line of lines) assert.ok([...line.replace(/\p{M}/gu, "")].length <= 80, line);
}

const unwrapped = (text: string): string => text.replace(/\s+/g, " ");
const ON_LINUX = { ignore: Deno.build.os !== "linux" };

Deno.test(
  "analyze is short only in a terminal, and keeps every warning",
  ON_LINUX,
  () =>
    inScratch((folder) => {
      const piped = quasilocal("analyze", SAMPLE);
      const short = inTerminal(["analyze", SAMPLE]);
      assertFits(short.split("\n"));
      assert.ok(short.split("\n").length <= 45, short);
      assert.match(piped.stdout, /; order 4;[^]*Axisymmetric multipoles/);
      assert.doesNotMatch(short, /Axisymmetric multipoles/);
      for (const label of ["area", "mass M", "spin J/M²", "spin vector J", "warnings"]) {
        const row = piped.stdout.split("\n").find((line) => line.startsWith(`  ${label}  `));
        assert.ok(row && unwrapped(short).includes(unwrapped(row)), label);
      }
      assert.match(short, /Killing transport +0\.1[^]*No number for Kerr, equator: the maximum/);
      assert.match(piped.stderr, /^(warning|note): \[/);
      assert.ok(unwrapped(short).includes(unwrapped(piped.stderr)));

      const log = join(folder, "log");
      assert.equal(inTerminal(["analyze", SAMPLE, "--all"], `2>${shellWord(log)}`), piped.stdout);
      assert.equal(readFileSync(log, "utf8"), piped.stderr);
    }),
);

Deno.test(
  "a short series has every warning, and each note's code",
  ON_LINUX,
  () =>
    inScratch(async (folder) => {
      const out = join(folder, "out");
      // The first hole loses mass, which causes a warning.
      for (const [step, x] of [1.3, 0.9, 0.6].entries()) {
        const pair = brillLindquist([
          { mass: 1.2 - 0.1 * step, position: [x, 0.03, 0] },
          { mass: 0.9, position: [-x, 0, 0.02] },
        ]);
        const labels = { iteration: step, time: step };
        await writeSliceFile(join(folder, "run", `${step}.h5`), patchOf(pair, 0.07), labels);
      }
      const first = inTerminal(["series", join(folder, "run"), "--quick", "--out", out]);
      const short = inTerminal(["merge", out]);
      const piped = quasilocal("merge", out);
      assert.ok(first.endsWith(short));
      assertFits(short.split("\n").filter((line) => !line.includes(out)));
      assert.match(short, /merge into horizon 3[^]*The binary[^]*No remnant/);
      assert.match(piped.stdout, /found at/);
      assert.doesNotMatch(short, /found at/);
      assert.match(piped.stderr, /^warning: \[area-decreases\][^]*^note: \[/m);
      for (const line of piped.stderr.trim().split("\n")) {
        assert.ok(unwrapped(short).includes(/^note: (\S+)/.exec(line)?.[1] ?? line), line);
      }
      const all = unwrapped(inTerminal(["merge", out, "--all"]));
      assert.equal(all, unwrapped(piped.stdout + piped.stderr));
    }),
);

Deno.test("a result without a grid names no order", () => {
  const metric = join(ROOT, "synthetic", "examples", "painleve-gullstrand.json");
  assert.match(quasilocal("analyze", metric, "--quick").stdout, /precision; no symmetry\n/);
});

Deno.test("a search on a grid that finds nothing still names its order", () =>
  inScratch(async (folder) => {
    const hole = brillLindquist([{ mass: 0.7, position: [3.1, 2.2, 1.3] }]);
    const flat = altered(patchOf(hole, 0.1), (values) => values.map((x) => Math.sign(x)));
    const path = join(folder, "empty.h5");
    await writeSliceFile(path, flat, { iteration: 0, time: 0 });
    const { stdout } = quasilocal("analyze", path, "--quick");
    assert.match(stdout, /precision; order 4; no symmetry\n[^]*No horizon was found/);
  }));

Deno.test("sectionsText() keeps every word in 80 columns, and each value with its error", () => {
  const word = fc.constantFrom("a", "R̂", "axisymmetric", "0.123456789012345 ± 1.2e-15");
  const cell = fc.array(word, { maxLength: 8 }).map((words) => words.join(" "));
  const rows = fc.array(fc.array(cell, { minLength: 1, maxLength: 6 }), { maxLength: 4 });
  fc.assert(
    fc.property(cell, rows, cell, (title, rows, line) => {
      const lines = sectionsText([{ title, rows, lines: [line] }], { fits: true }).split("\n");
      assertFits(lines);
      assert.doesNotMatch(lines.join("\n"), /±$|^ *±/m);
      const given = [title, ...rows.flat(), line];
      assert.equal(unwrapped(lines.join(" ")).trim(), unwrapped(given.join(" ")).trim());
    }),
    { seed: 1, numRuns: 300 },
  );
});
