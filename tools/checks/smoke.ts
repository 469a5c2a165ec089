/** The smoke test of an installed command, whichever way it was built. */
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { SOFTWARE } from "../../core/software.ts";
import { areaOf } from "../../validate/data/known_holes.ts";
import { SAMPLE } from "../shell.ts";

const PLAIN_KERNELS = /SIMD cannot run/;

/** A run for each kind of container, and the area of its Kerr hole. */
const KERR_AREAS: Record<string, number> = {
  "carpetx/bp5": areaOf({ mass: 0.8, spin: [0, 0, 0.384] }),
  "grteclyn/kerr": areaOf({ mass: 1.3, spin: [0, 0, 1.014] }),
  "spectre/kerr": areaOf({ mass: 1.2, spin: [0, 0, 1.008] }),
};

/** The holes' masses are those of the initial data. */
function checkReferenceRuns(
  quasilocal: (...args: string[]) => string,
  cwd: string,
  data: string,
): void {
  quasilocal("series", join(data, "grchombo", "merger"), "--jobs=2", "--out=merger");
  const { holes } = JSON.parse(readFileSync(join(cwd, "merger", "summary.json"), "utf8"));
  [0.5895, 0.41088].forEach((mass, k) => assert.ok(Math.abs(holes[k].mass.value - mass) < 1e-4));
  for (const [name, exact] of Object.entries(KERR_AREAS)) {
    const [{ area }] = JSON.parse(quasilocal("analyze", join(data, name), "--json")).horizons;
    assert.ok(Math.abs(area.value / exact - 1) < 1e-4, `${name} has the area ${area.value}`);
  }
}

/** It loads the libraries for HDF5, formulas and plots. `data` is the folder of the reference runs. */
export function checkCommand(
  command: string,
  { cwd, env, data }: { cwd: string; env?: Record<string, string>; data?: string },
): void {
  const quasilocal = (...args: string[]): string => {
    const { status, stdout, stderr } = spawnSync(command, args, { cwd, env, encoding: "utf8" });
    assert.equal(status, 0, stderr);
    assert.doesNotMatch(stderr, PLAIN_KERNELS);
    return stdout;
  };
  assert.equal(quasilocal("--version").trim(), SOFTWARE.version);
  const [horizon] = JSON.parse(quasilocal("analyze", SAMPLE, "--json")).horizons;
  assert.ok(Math.abs(horizon.area.value / 53.0421 - 1) < 2e-5);
  if (data) checkReferenceRuns(quasilocal, cwd, data);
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
    quasilocal("series", "slices", "--jobs=2", "--out=smoke", "--export=all"),
    /Analysed 4 slices/,
  );
  quasilocal("report", "smoke", "--out=report.html");
  assert.match(readFileSync(join(cwd, "report.html"), "utf8"), /<svg/);
  assert.match(quasilocal("validate", "--filter=typed metrics"), /^1 passed, 0 failed$/m);
}
