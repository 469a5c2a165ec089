/** Compiles the table of a run with an awkward name, and reads the name back from the typeset page. */
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { range } from "../../core/math/arrays.ts";
import { mergeSeries } from "../../run/merge.ts";
import { inScratch, run } from "../shell.ts";
import { plantBinary } from "./planted_binary_test_support.ts";

const ASCII = "q_2%\\bye{$&#^^5c~--<<|\"'!`}";

await inScratch(async (scratch) => {
  const cwd = plantBinary(join(scratch, `${ASCII}χ中😀\n é ǒ Çå`), range(0, 270, 10));
  await mergeSeries(cwd, ["latex"], { referenceTime: 73.4 });
  for (const encoding of ["OT1", "T1"]) {
    const paper = String.raw`\documentclass[twocolumn]{article}\usepackage[${encoding}]{fontenc}
      \usepackage{booktabs}\showoutput\begin{document}\input{table}\end{document}`;
    writeFileSync(join(cwd.path, "paper.tex"), paper);
    run(["pdflatex", "-halt-on-error", "paper"], { cwd: cwd.path });
    const log = readFileSync(join(cwd.path, "paper.log"), "latin1");
    const typeset = [...log.matchAll(/^\.+\\O?T1\/cmtt\/m\/n\/10 (.+)/gm)].map(([, glyph]) =>
      glyph
    );
    assert.ok(typeset.join("").startsWith(`${ASCII}[U+03C7][U+4E2D]`), typeset.join(""));
    assert.doesNotMatch(log, /Missing character/);
    console.log(`ok   table.tex in ${encoding}`);
  }
});
