/**
 * Runs the shell commands of the guides as they stand, and follows every link of the manual. Given the
 * folder of the reference runs, the merger is a real one. `cli/recipe_test.ts` runs the production
 * recipe, and `python_check.ts` the Python. A block marked `console` needs a cluster or a download.
 */
import assert from "node:assert/strict";
import { existsSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join, resolve } from "node:path";
import process from "node:process";
import { shellWord } from "../../cli/slurm.ts";
import { inScratch, ROOT, run } from "../shell.ts";

const data = Deno.args[0] && resolve(Deno.args[0]);

function anchorsOf(path: string): string[] {
  return [...readFileSync(path, "utf8").matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title.toLowerCase().replace(/[^\w -]/g, "").replaceAll(" ", "-")
  );
}

for (
  const page of run(["git", "ls-files", "*.md"]).trim().split("\n").map((one) => join(ROOT, one))
) {
  for (
    const [link, file, anchor] of readFileSync(page, "utf8").matchAll(
      /\]\((?!http)([^)#]*)#?([^)]*)\)/g,
    )
  ) {
    const target = file ? resolve(dirname(page), file) : page;
    assert.ok(
      existsSync(target) && (!anchor || anchorsOf(target).includes(anchor)),
      `${page}: ${link}`,
    );
  }
}
console.log("ok   the links");

await inScratch((cwd) => {
  const command = [Deno.execPath(), "run", "-A", join(ROOT, "cli", "main.ts")].map(shellWord);
  writeFileSync(join(cwd, "quasilocal"), `#!/bin/sh\nexec ${command.join(" ")} "$@"\n`, {
    mode: 0o755,
  });
  symlinkSync(join(ROOT, "io"), join(cwd, "io"));
  const env = { ...process.env, PATH: cwd + delimiter + process.env.PATH };
  const shell = (text: string): string => run(["sh", "-ec", text], { cwd, env });
  const follow = (page: string, change = (text: string) => text): void => {
    const text = readFileSync(join(ROOT, "docs", page), "utf8");
    const blocks = [...text.matchAll(/^```sh\n([^]*?)^```/gm)];
    assert.ok(blocks.length > 0, page);
    for (const [, block] of blocks) shell(change(block));
    console.log(`ok   docs/${page}`);
  };
  follow("tutorial.md");
  symlinkSync(data ? join(data, "grchombo", "merger") : join(cwd, "demo", "run"), join(cwd, "run"));
  follow("input.md");
  shell(`for run in low:0.2 medium:0.15 high:0.1; do
    quasilocal series demo/\${run#*:}.h5 --out \${run%:*}
  done`);
  // The tutorial's run ends at t = 2.
  follow("merger.md", (text) => data ? text : text.replace("-time 10.5", "-time 1"));
  for (
    const file of [
      "merger.html",
      "convergence.html",
      "horizons/metadata.json",
      "horizons/table.tex",
    ]
  ) {
    assert.ok(existsSync(join(cwd, file)), file);
  }
});
