/** Each study gives rows of a table. */
import { join } from "node:path";
import { analyze, type AnalyzeOptions } from "../core/analysis/analyze.ts";
import { valueAt } from "../core/analysis/paths.ts";
import { resolutionFor } from "../core/analysis/resolution.ts";
import { findHorizons } from "../core/finder/all_horizons.ts";
import { gridSlice } from "../core/grid/grid_slice.ts";
import type { Patch } from "../core/grid/patch.ts";
import { measureAll, MEASURES } from "../core/measures/table.ts";
import { boxOfSize } from "../core/slice/box.ts";
import { gaussGrid } from "../core/sphere/grid.ts";
import { buildHorizon } from "../core/surface/horizon.ts";
import { positionsOf, type Shape, withLmax } from "../core/surface/shape.ts";
import { openCatalog } from "../io/catalog/catalog.ts";
import { writeCarpetFile } from "../tools/writers/carpet.ts";
import { inScratch } from "../tools/shell.ts";
import { relativeError, slopeOf } from "../validate/check.ts";
import { cube, HOLE, inMemory, writeSeries } from "./cases.ts";
import { productionStudy } from "./production_run.ts";
import { spectreStudy } from "./spectre_binary.ts";
import { formatTime, medianTime, peakMemory, quasilocal, type Rows, wallTime } from "./timing.ts";

const shape = withLmax(HOLE.horizon as Shape, 12);

/** A new slice each time, so that no run inherits the blocks that the last one gathered. */
function analysisTime(patches: readonly Patch[], options: AnalyzeOptions): Promise<number> {
  return medianTime(() => analyze(gridSlice(patches), options), { runs: 9, warmups: 14 });
}

async function scaling(
  label: string,
  sizes: number[],
  time: (size: number) => Promise<number>,
): Promise<Rows> {
  const times: number[] = [];
  for (const size of sizes) times.push(await time(size));
  return [
    ...sizes.map((size, k) => [`${label} ${size}`, formatTime(times[k])]),
    [
      "fitted exponent",
      (sizes.length > 2
        ? slopeOf(sizes, times)
        : Math.log(times[1] / times[0]) / Math.log(sizes[1] / sizes[0])).toFixed(2),
    ],
  ];
}

export const STUDIES: Record<string, () => Promise<Rows>> = {
  "A wider grid at spacing 0.16: find, then quick measures": () =>
    scaling(
      "points a side",
      [32, 64, 128, 256],
      (n) => analysisTime([inMemory(cube(n, 0.16))], { quick: true }),
    ),

  "A finer grid over the same cube, at lmax 12: find, then quick measures": () =>
    scaling(
      "points a side",
      [32, 64, 128, 256],
      (n) => analysisTime([inMemory(cube(n, 5.8 / n))], { quick: true, lmax: 12 }),
    ),

  "The same with the degree adapting to the finer grid": () =>
    scaling(
      "points a side",
      [32, 64, 128, 256],
      (n) => analysisTime([inMemory(cube(n, 5.8 / n))], { quick: true }),
    ),

  "The surface grid, at lmax 12: geometry and every measure": () => {
    const slice = gridSlice([inMemory(cube(59, 0.1))]);
    const grid = (points: number): ReturnType<typeof gaussGrid> => gaussGrid(Math.sqrt(points / 2));
    return scaling(
      "points",
      [512, 1152, 2048, 4608, 8192],
      (n) => medianTime(() => measureAll(buildHorizon(slice, shape, { grid: grid(n), lmax: 12 }))),
    );
  },

  "The degree, with its grid: geometry and every measure": () => {
    const slice = gridSlice([inMemory(cube(59, 0.1))]);
    return scaling(
      "lmax",
      [12, 16, 24, 32, 48],
      (l) =>
        medianTime(() => measureAll(buildHorizon(slice, shape, resolutionFor(l))), {
          runs: 3,
          warmups: 1,
        }),
    );
  },

  "The stencil: sampling 800 points": () => {
    const slice = gridSlice([inMemory(cube(59, 0.1))]);
    const points = positionsOf(shape, gaussGrid(20));
    return scaling(
      "order + 2 =",
      [6, 8, 10],
      (width) => medianTime(() => slice.withWidth(width).sample(points, "curvature")),
    );
  },

  "Accuracy against time, on 59³ at spacing 0.1: find, then quick measures": async () => {
    const patches = [inMemory(cube(59, 0.1))];
    const paths = [
      "area",
      "spin.approximateKilling",
      ...["I.2", "L.3", "I.4"].map((key) => `multipoles.axisymmetric.${key}`),
    ];
    const rows: Rows = [["", "", "area", "J", "I₂", "L₃", "I₄"]];
    for (const order of [4, 6, 8] as const) {
      const [horizon] = analyze(gridSlice(patches), { order, quick: true }).horizons;
      const errors = paths.map((path) =>
        relativeError(valueAt(horizon, path), HOLE.exact[path]).toExponential(1)
      );
      rows.push([
        `order ${order}`,
        formatTime(await analysisTime(patches, { order, quick: true })),
        ...errors,
      ]);
    }
    return rows;
  },
};

/** The studies that write files and start processes. */
export const FILE_STUDIES: typeof STUDIES = {
  "A production run of 500 pieces and a million datasets": productionStudy,

  "A binary of 4,800 spectral elements": spectreStudy,

  "Slices of 40³ in a series, as a whole process, by the wall clock": () =>
    inScratch(async (folder) => {
      await writeSeries(join(folder, "admbase.h5"), 64);
      let run = 0;
      const args = (
        slices: number,
        jobs: number,
      ): string[] => [
        "series",
        join(folder, "admbase.h5"),
        `--to=${slices - 1}`,
        `--jobs=${jobs}`,
        `--out=${join(folder, `out${run++}`)}`,
      ];
      const time = (slices: number, jobs: number): Promise<number> =>
        medianTime(() => quasilocal(...args(slices, jobs)), {
          runs: 1,
          warmups: 0,
          clock: wallTime,
        });
      return [
        ...await scaling("slices", [8, 16, 32, 64], (n) => time(n, 1)),
        ...await scaling("64 slices, jobs", [1, 2], (jobs) => time(64, jobs)),
        ...[16, 64].map((n) => [`peak memory, ${n} slices`, `${peakMemory(...args(n, 1))} MB`]),
      ];
    }),

  "Each stage, on 59³ at spacing 0.1": () =>
    inScratch(async (folder) => {
      const patch = inMemory(cube(59, 0.1));
      const path = join(folder, "admbase.h5");
      const slice = gridSlice([patch]);
      const resolution = resolutionFor(12);
      await writeCarpetFile(path, [{ patch, component: 0 }]);
      const horizon = buildHorizon(slice, shape, resolution);
      const samples = slice.sample(horizon.positions, "curvature");
      const stages: Record<string, () => unknown> = {
        "reading twelve variables": async () => {
          const simulation = await openCatalog([path]);
          simulation.load(0).patches[0].read(boxOfSize([1, 1, 1]), 1);
          simulation.close();
        },
        "gathering blocks and sampling": () =>
          gridSlice([patch]).sample(horizon.positions, "curvature"),
        "sampling": () => slice.sample(horizon.positions, "curvature"),
        "geometry": () => buildHorizon({ sample: () => samples }, shape, resolution),
        "the finder, with no guess": () => findHorizons(slice),
        // A copy of the horizon shares no work with an earlier run, nor with another measure.
        ...Object.fromEntries(
          Object.entries(MEASURES).map(([name, { measure }]) => [name, (): unknown =>
            measure({ ...horizon }, {})]
          ),
        ),
      };
      const rows: Rows = [];
      for (const [name, run] of Object.entries(stages)) {
        rows.push([name, formatTime(await medianTime(run, { runs: 15, warmups: 10 }))]);
      }
      return [...rows, ["peak memory of analyze", `${peakMemory("analyze", path)} MB`]];
    }),
};

/** The reference runs in `data`. Whole processes go by the wall clock, to show what further cores gain. */
export async function referenceStudy(data: string): Promise<Rows> {
  const tilted = join(data, "kerr-tilted");
  const merger = join(data, "grchombo", "merger");
  const simulation = await openCatalog([tilted]);
  const patches = simulation.load(0).patches.map(inMemory);
  simulation.close();
  const whole = (...args: string[]): Promise<number> =>
    medianTime(() => quasilocal(...args), { runs: 9, warmups: 2, clock: wallTime });
  const series = (...args: string[]): Promise<number> =>
    medianTime(
      () => inScratch((out) => quasilocal("series", ...args, `--out=${out}`)),
      { runs: 3, warmups: 0, clock: wallTime },
    );
  const times: [string, number][] = [
    ["warm: find, then quick measures", await analysisTime(patches, { quick: true })],
    ["warm: find, every measure, error bars", await analysisTime(patches, {})],
    ["whole process, analyze --quick", await whole("analyze", tilted, "--quick")],
    ["whole process, analyze", await whole("analyze", tilted)],
    ["--help", await whole("--help")],
    ["series on ringdown", await series(join(data, "ringdown"))],
    ["series on the merger", await series(merger)],
    ["the same with --jobs 1", await series(merger, "--jobs=1")],
    ["the same with --quick", await series(merger, "--quick")],
  ];
  const memory = await inScratch((out) => peakMemory("series", merger, "--jobs=1", `--out=${out}`));
  return [
    ...times.map(([name, ms]) => [name, formatTime(ms)]),
    ["peak memory on the merger", `${memory} MB`],
  ];
}

/** A 6 GB slice against a small one, both with a horizon of 20 points' radius. */
export function largeStudy(): Promise<Rows> {
  return inScratch(async (folder) => {
    const rows: Rows = [];
    for (const points of [64, 400]) {
      const path = join(folder, `${points}.h5`);
      await writeCarpetFile(path, [{ patch: cube(points, 0.09), component: 0 }]);
      for (const guess of [["--center=0.1,-0.2,0.1"], []]) {
        const area =
          JSON.parse(quasilocal("analyze", path, ...guess, "--json")).horizons[0].area.value;
        rows.push([
          `${points}³, ${(Deno.statSync(path).size / 1e9).toFixed(2)} GB, ${
            guess.length > 0 ? "from --center" : "no guess"
          }`,
          formatTime(
            await medianTime(() => quasilocal("analyze", path, ...guess), { runs: 5, warmups: 1 }),
          ),
          `${peakMemory("analyze", path, ...guess)} MB`,
          `area error ${relativeError(area, HOLE.exact.area).toExponential(1)}`,
        ]);
      }
    }
    return rows;
  });
}
