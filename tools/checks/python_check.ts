/**
 * Lints and tests the Python package. Then it installs the wheel and the git URL outside the checkout,
 * and runs each, with the examples of `docs/python.md`. Given the folder of the reference runs, it
 * also follows the merger. It needs no PyPI: the system's packages and this Deno stand in.
 */
import assert from "node:assert/strict";
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, symlinkSync } from "node:fs";
import { delimiter, dirname, join, resolve } from "node:path";
import process from "node:process";
import { pathToFileURL } from "node:url";
import { SOFTWARE } from "../../core/software.ts";
import { inScratch, ROOT, run } from "../shell.ts";
import { checkCommand } from "./smoke.ts";

/** Debian's packages are for this one, whichever other is on the PATH. */
const PYTHON = process.env.PYTHON ?? "/usr/bin/python3";
const OFFLINE = ["--no-deps", "--no-build-isolation", "--no-index"];
const data = Deno.args[0] && resolve(Deno.args[0]);

type InEnvironment = (program: string, ...args: string[]) => string;

function python(...args: string[]): string {
  const PATH = dirname(Deno.execPath()) + delimiter + process.env.PATH;
  return run([PYTHON, ...args], { env: { ...process.env, PATH } });
}

function buildWheel(folder: string): string {
  const only = (end: string): string =>
    join(folder, readdirSync(folder).find((name) => name.endsWith(end)) as string);
  // By way of the source distribution, which shows that it is complete.
  python("-c", "import sys, setuptools.build_meta as b; b.build_sdist(sys.argv[1])", folder);
  python("-m", "pip", "wheel", ...OFFLINE, `--wheel-dir=${folder}`, only(".tar.gz"));
  return only(".whl");
}

/** A new environment, whose programs run in its folder with only its `path` folder on the PATH. */
function install(source: string, cwd: string): InEnvironment {
  python("-m", "venv", "--system-site-packages", "--without-pip", cwd);
  python("-m", "pip", `--python=${join(cwd, "bin", "python")}`, "install", ...OFFLINE, source);
  mkdirSync(join(cwd, "path"));
  const env = { PATH: join(cwd, "path"), HOME: cwd, MPLBACKEND: "agg" };
  return (program, ...args) => run([join(cwd, "bin", program), ...args], { cwd, env });
}

function checkInstalled(inside: InEnvironment, cwd: string): void {
  assert.ok(inside("python", "-m", "quasilocal", "--version").includes(SOFTWARE.version));
  checkCommand(join(cwd, "bin", "quasilocal"), {
    cwd,
    env: { PATH: join(cwd, "path"), HOME: cwd },
  });
}

const SERIES = `import sys, quasilocal
for hole in quasilocal.series(sys.argv[1], out="series", jobs=2).summary.holes: print(hole.mass.value)`;

/** The masses are those of the initial data. */
function checkSeries(inside: InEnvironment): void {
  const [folder, masses] = data
    ? [join(data, "grchombo", "merger"), [0.5895, 0.41088]]
    : ["slices", [1]];
  const found = inside("python", "-c", SERIES, folder).split("\n").map(Number);
  masses.forEach((mass, k) => assert.ok(Math.abs(found[k] - mass) < 1e-4, `${found}`));
}

/** The examples must print what their comments say. Only a real run may give a warning. */
function checkManual(inside: InEnvironment, cwd: string): void {
  const page = readFileSync(join(ROOT, "docs", "python.md"), "utf8");
  const blocks = [...page.matchAll(/^```python\n([^]*?)^```/gm)].map(([, code]) => code);
  const isOfMerger = (code: string): boolean => code.includes("merger.modes");
  checkProgram(inside, cwd, blocks.filter((code) => !isOfMerger(code)).join(""), "error");
  if (!data) return;
  renameSync(join(cwd, "series"), join(cwd, "merger"));
  const imports = "import numpy as np, matplotlib.pyplot as plt, quasilocal\n";
  checkProgram(inside, cwd, imports + blocks.filter(isOfMerger).join(""), "ignore");
}

function checkProgram(inside: InEnvironment, cwd: string, program: string, action: string): void {
  const expected = [...program.matchAll(/print\(.*\) +# (.*)/g)].map(([, text]) => text);
  const printed = inside("python", "-W", `${action}::UserWarning`, "-c", program);
  assert.deepEqual(printed.trim().split("\n"), expected);
  for (const [, plot] of program.matchAll(/savefig\("(.*)"\)/g)) {
    assert.ok(existsSync(join(cwd, plot)), plot);
  }
}

python("-m", "flake8", ...run(["git", "ls-files", "*.py"]).trim().split("\n"));
python("-m", "mypy", "--strict");
console.log("ok   flake8 and mypy");
console.log(`ok   pytest: ${python("-m", "pytest", "-q").trim().split("\n").at(-1)}`);

await inScratch((folder) => {
  const withDeno = join(folder, "wheel");
  const fromWheel = install(buildWheel(folder), withDeno);
  assert.throws(() => fromWheel("quasilocal", "--version"), /^error: Cannot find Deno or Node/m);
  // This is where PyPI's package puts it.
  symlinkSync(Deno.execPath(), join(withDeno, "bin", "deno"));
  checkInstalled(fromWheel, withDeno);
  checkSeries(fromWheel);
  console.log("ok   the wheel, on the Deno beside the interpreter");
  checkManual(fromWheel, withDeno);
  console.log("ok   docs/python.md");

  const withNode = join(folder, "git");
  const fromGit = install(`git+${pathToFileURL(resolve(ROOT))}`, withNode);
  symlinkSync(run(["node", "-p", "process.execPath"]).trim(), join(withNode, "path", "node"));
  checkInstalled(fromGit, withNode);
  checkSeries(fromGit);
  console.log("ok   the last commit, from a git URL, on the Node on the PATH");
});
