/**
 * Installs the tarball, the git URL and the binary outside the checkout, and runs each. Given the folder
 * of the reference runs, it also runs them on the merger and on the files of three more codes.
 */
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { areaOf } from "../../validate/data/known_holes.ts";
import { deno, inScratch, ROOT, run, SAMPLE } from "../shell.ts";

const data = Deno.args[0] && resolve(Deno.args[0]);
const PLAIN_KERNELS = /SIMD cannot run/;

/** A run for each kind of container, and the area of its Kerr hole. */
const KERR_AREAS: Record<string, number> = {
  "carpetx/bp5": areaOf({ mass: 0.8, spin: [0, 0, 0.384] }),
  "grteclyn/kerr": areaOf({ mass: 1.3, spin: [0, 0, 1.014] }),
  "spectre/kerr": areaOf({ mass: 1.2, spin: [0, 0, 1.008] }),
};

/** The holes' masses are those of the initial data. */
function checkReferenceRuns(quasilocal: (...args: string[]) => string, cwd: string): void {
  quasilocal("series", join(data, "grchombo", "merger"), "--jobs=2", "--out=merger");
  const { holes } = JSON.parse(readFileSync(join(cwd, "merger", "summary.json"), "utf8"));
  [0.5895, 0.41088].forEach((mass, k) => assert.ok(Math.abs(holes[k].mass.value - mass) < 1e-4));
  for (const [name, exact] of Object.entries(KERR_AREAS)) {
    const [{ area }] = JSON.parse(quasilocal("analyze", join(data, name), "--json")).horizons;
    assert.ok(Math.abs(area.value / exact - 1) < 1e-4, `${name} has the area ${area.value}`);
  }
}

function checkCommand(command: string, cwd: string, env?: Record<string, string>): void {
  const quasilocal = (...args: string[]): string => {
    const { status, stdout, stderr } = spawnSync(command, args, { cwd, env, encoding: "utf8" });
    assert.equal(status, 0, stderr);
    assert.doesNotMatch(stderr, PLAIN_KERNELS);
    return stdout;
  };
  const [horizon] = JSON.parse(quasilocal("analyze", SAMPLE, "--json")).horizons;
  assert.ok(Math.abs(horizon.area.value / 53.0421 - 1) < 2e-5);
  if (data) checkReferenceRuns(quasilocal, cwd);
  for (const time of [0, 1, 2, 3]) {
    quasilocal(
      "synth",
      "kerr",
      "--spin=0.5",
      "--dx=0.25",
      `--time=${time}`,
      `--out=slices/${time}.h5`,
    );
  }
  assert.match(
    quasilocal("series", "slices", "--jobs=2", "--out=series", "--export=all"),
    /Analysed 4 slices/,
  );
  quasilocal("report", "series", "--out=report.html");
  assert.match(readFileSync(join(cwd, "report.html"), "utf8"), /<svg/);
  assert.match(quasilocal("validate", "--filter=typed metrics"), /^1 passed, 0 failed$/m);
}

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
  checkCommand(join(cwd, "node_modules", ".bin", "quasilocal"), cwd);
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
  checkCommand(binary, empty, { PATH: "" });
  console.log("ok   the binary, with nothing on the PATH");
});
