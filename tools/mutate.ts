/** Plants one fault at a time in a copy of the source, and requires that `validate` catches it. */
import { spawn } from "node:child_process";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { inScratch, ROOT, run } from "./shell.ts";

/** The fault, its file, the text as it is, and the text with the fault. */
const FAULTS: readonly (readonly [string, string, string, string])[] = [
  [
    "the printed sign of J",
    "core/measures/coordinate_spin.ts",
    "horizon.dA[p] / (8 * Math.PI)",
    "-horizon.dA[p] / (8 * Math.PI)",
  ],
  [
    "the printed m = (u − iv)/√2",
    "core/surface/horizon.ts",
    "(q[0] * x2[i] - q[1] * x1[i])",
    "(q[1] * x1[i] - q[0] * x2[i])",
  ],
  [
    "a dropped Christoffel term in R_ij",
    "core/slice/curvature.ts",
    " - upper[m + ij] * lower[m + kl]",
    "",
  ],
  [
    "a dropped Christoffel term in D_k K_ij",
    "core/slice/curvature.ts",
    "upper[6 * m + SYM[3 * d + j]] *",
    "0 *",
  ],
  [
    "the printed equiangular weight",
    "core/sphere/grid.ts",
    "angle) / (2 * k + 1)",
    "angle) / (2 * k + 2)",
  ],
  [
    "a stencil of order + 1 points",
    "core/grid/grid_slice.ts",
    "withWidth(order + 2)",
    "withWidth(order + 1)",
  ],
  [
    "a stencil off center by one point",
    "core/grid/level.ts",
    "ON_PLANE + 1 - width / 2",
    "ON_PLANE - width / 2",
  ],
  [
    "swapped xz and yz components",
    "core/math/symmetric.ts",
    "0, 1, 2, 1, 3, 4, 2, 4, 5",
    "0, 1, 4, 1, 3, 2, 4, 2, 5",
  ],
  [
    "the sign of K in the expansion",
    "core/surface/surface_point.ts",
    "- this.traceOf(tangentialK)",
    "+ this.traceOf(tangentialK)",
  ],
  ["the usual sign of the odd moments", "core/measures/moments.ts", "mean - f[p]", "f[p] - mean"],
  ["the sign of L_l", "core/measures/axisymmetric_multipoles.ts", "L[l] -=", "L[l] +="],
  [
    "a mirror that flips no tensor component",
    "core/grid/symmetry.ts",
    "sign: sign[i] * sign[j]",
    "sign: 1",
  ],
  [
    "no F″ in the smooth variables' chain rule",
    "core/simd/assembly/smooth_variables.ts",
    "+ ddf * get",
    "+ 0 * get",
  ],
  ["the shear term left out of Ω", "core/surface/horizon.ts", " + commutator / root", ""],
  [
    "error bars a fifth as wide",
    "core/analysis/error_bars.ts",
    "Math.hypot(...terms) : null",
    "Math.hypot(...terms) / 5 : null",
  ],
  [
    "the sign of the shear in the stability operator",
    "core/measures/stability.ts",
    "ricci[p] - shearSquared[p]",
    "ricci[p] + shearSquared[p]",
  ],
  [
    "no test of stability",
    "core/finder/newton.ts",
    'extent(displacement(trial, response))[0] > 0 ? "found" : "unstable"',
    '"found"',
  ],
];

/** The first check that fails, if any does. */
async function firstFailure(folder: string): Promise<string | undefined> {
  const child = spawn(Deno.execPath(), ["run", "-A", "cli/main.ts", "validate"], {
    cwd: folder,
    stdio: ["ignore", "pipe", "ignore"],
  });
  const ended = new Promise((done) => child.once("exit", done));
  try {
    for await (const line of createInterface({ input: child.stdout })) {
      if (line.startsWith("FAIL")) return line.slice(4).trim().replace(/ {2,}/g, "  ");
    }
    return undefined;
  } finally {
    child.kill();
    await ended;
  }
}

await inScratch(async (folder) => {
  for (
    const name of [
      "core",
      "synthetic",
      "validate",
      "io",
      "run",
      "report",
      "cli",
      "tools",
      "deno.json",
      "deno.lock",
      "package.json",
    ]
  ) {
    cpSync(join(ROOT, name), join(folder, name), { recursive: true });
  }
  let missed = 0;
  for (const [fault, file, right, wrong] of FAULTS) {
    const path = join(folder, file), source = readFileSync(path, "utf8");
    if (source.split(right).length !== 2) {
      throw new Error(`Cannot plant "${fault}": ${file} must hold "${right}" once`);
    }
    const write = (text: string): void => {
      writeFileSync(path, text);
      if (file.includes("/assembly/")) run([Deno.execPath(), "task", "kernels"], { cwd: folder });
    };
    write(source.replace(right, wrong));
    const failure = await firstFailure(folder);
    write(source);
    console.log(failure ? `caught  ${fault}\n          by ${failure}` : `MISSED  ${fault}`);
    missed += Number(!failure);
  }
  console.log(`${FAULTS.length - missed} passed, ${missed} failed`);
  Deno.exitCode = Number(missed > 0);
});
