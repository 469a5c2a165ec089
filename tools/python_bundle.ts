/**
 * Builds what the wheel ships, into the given folder: the command with every npm package that it uses,
 * and their licences. It is split, so that a start loads only what the subcommand needs.
 */
import { readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { deno, ROOT } from "./shell.ts";

/** The bundler heads each module with its path. This takes the folder of its package. */
const MODULE_OF_PACKAGE = /^\/\/ (.*node_modules\/(?:@[^/\n]+\/)?[^/\n]+)\//gm;

function licenceOf(folder: string): string {
  const read = (name: string): string => readFileSync(resolve(ROOT, folder, name), "utf8");
  const { name, version, license } = JSON.parse(read("package.json"));
  const texts = readdirSync(resolve(ROOT, folder)).filter((file) =>
    /^(licen[cs]e|notice)/i.test(file)
  );
  return [`==== ${name} ${version} (${license})`, ...texts.map(read)].join("\n\n");
}

const out = resolve(Deno.args[0]);
if (basename(out) !== "_bundle") throw new Error(`Cannot replace ${out}: expected a _bundle`);
rmSync(out, { recursive: true, force: true });
deno("bundle", "--code-splitting", `--outdir=${out}`, "cli/main.ts");
renameSync(join(out, "main.js"), join(out, "quasilocal.js"));

const packages = readdirSync(out).flatMap((file) =>
  [...readFileSync(join(out, file), "utf8").matchAll(MODULE_OF_PACKAGE)].map(([, folder]) => folder)
);
const licences = [...new Set(packages)].sort().map(licenceOf);
writeFileSync(join(out, "THIRD-PARTY-LICENSES"), licences.join("\n\n"));
// Without this, Node 20 takes the files for CommonJS.
writeFileSync(join(out, "package.json"), '{ "type": "module" }\n');
