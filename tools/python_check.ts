/** Runs the example of `docs/python.md`, which must print what its comments say. */
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import process from "node:process";
import { shellWord } from "../cli/slurm.ts";
import { inScratch, ROOT, run } from "./shell.ts";

/** Debian's packages are for this one, whichever other is on the PATH. */
const PYTHON = process.env.PYTHON ?? "/usr/bin/python3";

const page = readFileSync(join(ROOT, "docs", "python.md"), "utf8");
const program = page.split(/^```.*\n/m)[1];
const expected = [...program.matchAll(/print\(.*\) +# (.*)/g)].map(([, text]) => text);

await inScratch((folder) => {
  const words = [Deno.execPath(), "run", "-A", "--quiet", join(ROOT, "cli", "main.ts")];
  const script = `#!/bin/sh\nexec ${words.map(shellWord).join(" ")} "$@"\n`;
  writeFileSync(join(folder, "quasilocal"), script, { mode: 0o755 });
  const env = { ...process.env, PATH: folder + delimiter + process.env.PATH };
  const printed = run([PYTHON, "-c", program], { cwd: folder, env });
  assert.deepEqual(printed.trim().split("\n"), expected);
  console.log("ok   docs/python.md");
});
