/**
 * Installs the tarball, the git URL and the binary outside the checkout, and runs each. Given the folder
 * of the reference runs, it also runs them on the merger and on the files of three more codes.
 */
import assert from "node:assert/strict";
import { copyFileSync, mkdirSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { deno, inScratch, ROOT, run } from "../shell.ts";
import { checkCommand } from "./smoke.ts";

const data = Deno.args[0] && resolve(Deno.args[0]);

const PROGRAM = `import { analyze, kerr, type Quantity } from "quasilocal";
const { slice, box } = kerr({ mass: 2, spin: 0.6 });
const mass: Quantity = analyze(slice, { box, quick: true }).horizons[0].mass;
// @ts-expect-error: the types must be real ones
const wrong: string = mass.value;
console.log(wrong);
`;

function checkPackage(source: string, cwd: string): void {
  mkdirSync(cwd);
  writeFileSync(join(cwd, "package.json"), '{ "type": "module" }');
  run(["npm", "install", "--no-audit", source, "typescript@5"], { cwd });
  checkCommand(join(cwd, "node_modules", ".bin", "quasilocal"), { cwd, data });
  writeFileSync(join(cwd, "program.ts"), PROGRAM);
  run(["npx", "tsc", "--strict", "--module", "nodenext", "--target", "es2022", "program.ts"], {
    cwd,
  });
  assert.ok(Math.abs(Number(run(["node", "program.js"], { cwd })) - 2) < 1e-9);
}

await inScratch((folder) => {
  const [{ filename }] = JSON.parse(
    run(["npm", "pack", "--json", "--foreground-scripts=false", `--pack-destination=${folder}`]),
  );
  checkPackage(join(folder, filename), join(folder, "tarball"));
  console.log(`ok   the tarball, on Node ${run(["node", "--version"]).trim()}`);

  checkPackage(`git+${pathToFileURL(resolve(ROOT))}`, join(folder, "git"));
  console.log("ok   the last commit, from a git URL");

  deno("task", "compile:offline");
  const empty = join(folder, "binary");
  const binary = join(empty, "quasilocal");
  mkdirSync(empty);
  copyFileSync(join(ROOT, "dist", "quasilocal"), binary);
  checkCommand(binary, { cwd: empty, env: { PATH: "" }, data });
  console.log("ok   the binary, with nothing on the PATH");
});
