/** Builds what the npm package ships: the command, and the library with its types. */
import {
  chmodSync,
  copyFileSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { basename, join } from "node:path";
import manifest from "../package.json" with { type: "json" };
import { deno, ROOT } from "./shell.ts";

const external = Object.keys(manifest.dependencies).flatMap((
  name,
) => [`--external=${name}`, `--external=${name}/*`]);
const [bin, lib] = ["bin", "lib"].map((name) => join(ROOT, "dist", name));
const command = join(bin, "quasilocal.js");

for (const folder of [bin, lib]) rmSync(folder, { recursive: true, force: true });
deno("bundle", ...external, "--code-splitting", `--outdir=${bin}`, "cli/main.ts");
deno("bundle", ...external, `--output=${join(lib, "mod.js")}`, "mod.ts");
deno(
  "run",
  "-A",
  join(ROOT, "node_modules", "typescript", "lib", "tsc.js"),
  "mod.ts",
  `--outDir`,
  lib,
  "--declaration",
  "--emitDeclarationOnly",
  "--noCheck",
  "--allowImportingTsExtensions",
  "--strict",
  "--module",
  "nodenext",
  "--target",
  "es2023",
);

renameSync(join(bin, "main.js"), command);
writeFileSync(command, `#!/usr/bin/env node\n${readFileSync(command, "utf8")}`);
chmodSync(command, 0o755);
// These are part of the bundle, so their licences go along. Node would take 0.15 s to load the 250
// files of ml-spectra-processing, of which linear-sum-assignment uses one function.
const assignment = realpathSync(join(ROOT, "node_modules", "linear-sum-assignment"));
const commander = join(ROOT, "node_modules", "commander");
for (const folder of [commander, assignment, join(assignment, "..", "ml-spectra-processing")]) {
  copyFileSync(join(folder, "LICENSE"), join(bin, `${basename(folder)}-LICENSE`));
}
