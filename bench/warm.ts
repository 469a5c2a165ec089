/**
 * Prints the median processor time, in milliseconds, of a warm search with the quick measures, on the hole of
 * `cases.ts`. It uses `mod.ts` alone, so that it also runs in the checkout of an earlier release.
 */
import process from "node:process";
import { analyze, kerr, SAMPLE, sliceFromArrays } from "../mod.ts";

const POINTS = 59;
const SPACING = 0.1;
const CORNER = -SPACING * (POINTS - 1) / 2;

const { slice } = kerr({
  spin: 0.7,
  axis: [0.21988, -0.52007, 0.82534],
  center: [0.13, -0.21, 0.07],
});
const positions = new Float64Array(3 * POINTS ** 3).map((_, k) =>
  CORNER + SPACING * (Math.floor(k / 3 / POINTS ** (k % 3)) % POINTS)
);
const samples = slice.sample(positions, "values");
const [metric, extrinsicCurvature] = [SAMPLE.metric, SAMPLE.k].map((first) =>
  [0, 1, 2, 3, 4, 5].map((c) =>
    new Float64Array(POINTS ** 3).map((_, p) => samples[p * SAMPLE.size + first + c])
  )
);

const times = Array.from({ length: 50 }, () => {
  const start = process.cpuUsage();
  const grid = sliceFromArrays({
    origin: [CORNER, CORNER, CORNER],
    spacing: [SPACING, SPACING, SPACING],
    size: [POINTS, POINTS, POINTS],
    metric,
    extrinsicCurvature,
  });
  if (analyze(grid, { quick: true }).horizons.length !== 1) throw new Error("No horizon was found");
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1000;
});
console.log(times.slice(25).sort((a, b) => a - b)[12]);
