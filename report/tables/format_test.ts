import assert from "node:assert/strict";
import fc from "fast-check";
import { withError } from "./format.ts";
import { sbatchLine, shellWord } from "../../cli/slurm.ts";
import { run } from "../../tools/shell.ts";

Deno.test("withError() shows two digits of the error, and the value to the same place", () => {
  assert.equal(withError(53.042271, 0.000512), "53.04227 ± 0.00052");
  assert.equal(withError(0.30044693, 2e-6), "0.3004469 ± 2.0e-6");
  assert.equal(withError(-1.2e-7, 3.6e-4), "(0.0 ± 3.6)e-4");
  assert.equal(withError(4.308e17, 2.5e14), "(4.3080 ± 0.0025)e17");
  assert.equal(withError(1.23456789, null), "1.23457");
});

Deno.test("withError() gives finite text for any value and error", () => {
  const size = fc.double({ min: -150, max: 150, noNaN: true }).map((exponent) => 10 ** exponent);
  fc.assert(
    fc.property(size, size, (value, error) => !/NaN|Infinity/.test(withError(value, error))),
    { seed: 1 },
  );
});

Deno.test("shellWord() hands any text to the shell unchanged", () => {
  const words = [
    "",
    "a b",
    "it's",
    "$(exit 3)",
    "`x`",
    "a\nb",
    "*",
    "é;#",
    ...fc.sample(fc.string(), { seed: 1, numRuns: 50 }),
  ];
  assert.deepEqual(
    run(["sh", "-c", `printf '%s\\0' ${words.map(shellWord).join(" ")}`]).split("\0").slice(0, -1),
    words,
  );
});

Deno.test("sbatchLine() quotes a value that a blank or # would end", () => {
  for (
    const [given, line] of [
      ["--time=1:00:00", "--time=1:00:00"],
      ["--job-name=run#2", '--job-name="run#2"'],
      ["--comment=a long run", '--comment="a long run"'],
      ["-J my run --mem=2G", '-J "my run" --mem=2G'],
      ["--comment='a b'", "--comment='a b'"],
    ]
  ) assert.equal(sbatchLine(given), line);
});
