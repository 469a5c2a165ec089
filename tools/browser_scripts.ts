/**
 * Bundles each `report/browser/NAME_main.ts` into the text of a script, `report/scripts/NAME.ts`.
 * Those files are committed, so that a page is written in the same way from a checkout, the npm
 * package and a binary. With `--check` it only tells whether they are up to date.
 */
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { deno, ROOT } from "./shell.ts";

const ENTRY = /^(\w+)_main\.ts$/;
const FLAGS = ["--quiet", "--platform=browser", "--format=iife", "--minify"];
const TARGETS = join(ROOT, "report", "scripts");

function moduleFor(name: string): string {
  const script = deno("bundle", ...FLAGS, `report/browser/${name}_main.ts`).trim();
  if (/<\/script|<!--/i.test(script)) {
    throw new Error(`Cannot embed ${name}_main.ts: its text would end the <script> element`);
  }
  return `// Built from ../browser/${name}_main.ts by \`deno task scripts\`. Do not edit.\n` +
    "// deno-fmt-ignore\n" +
    `export const ${name.toUpperCase()}_SCRIPT: string = ${JSON.stringify(script)};\n`;
}

mkdirSync(TARGETS, { recursive: true });
for (const file of readdirSync(join(ROOT, "report", "browser"))) {
  const name = ENTRY.exec(file)?.[1];
  if (!name) continue;
  const target = join(TARGETS, `${name}.ts`);
  const source = moduleFor(name);
  if (!Deno.args.includes("--check")) writeFileSync(target, source);
  else if (!existsSync(target) || readFileSync(target, "utf8") !== source) {
    console.error(`${target} is out of date: run deno task scripts`);
    Deno.exitCode = 1;
  }
}
