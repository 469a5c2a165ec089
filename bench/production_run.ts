/** Carpet's output at the scale of a production run: many pieces, levels and iterations. */
import { join } from "node:path";
import { range } from "../core/math/arrays.ts";
import { type Vec3, vec3 } from "../core/math/vector.ts";
import { computedPatch } from "../core/grid/patch.ts";
import { cutInto, writeCarpetFile } from "../tools/writers/carpet.ts";
import { inScratch } from "../tools/shell.ts";
import { HOLE } from "./cases.ts";
import { formatTime, medianTime, peakMemory, quasilocal, type Rows } from "./timing.ts";

const POINTS = 40;
const FINEST_SPACING = 0.14;

export interface RunSize {
  /** The processes along each axis. Each writes one piece, with one box of every level. */
  processes: Vec3;
  levels: number;
  iterations: number;
}

export async function writeRun(folder: string, size: RunSize): Promise<void> {
  const boxes = range(0, size.levels - 1).map((level) => {
    const spacing = FINEST_SPACING * 2 ** (size.levels - 1 - level);
    return cutInto(size.processes, {
      origin: vec3(() => -spacing * POINTS / 2),
      spacing: vec3(() => spacing),
      size: vec3(() => POINTS),
    });
  });
  const options = { processes: boxes[0].length, repeats: range(1, size.iterations - 1) };
  for (const component of boxes[0].keys()) {
    const parts = boxes.map((own, level) => (
      { patch: { ...computedPatch(HOLE.slice.values, own[component]), level }, component }
    ));
    await writeCarpetFile(join(folder, `admbase.file_${component}.h5`), parts, options);
  }
}

/** 500 pieces × 10 levels × 12 variables × 17 iterations are 1,020,000 datasets. */
export function productionStudy(): Promise<Rows> {
  return inScratch(async (folder) => {
    const run = join(folder, "run");
    await writeRun(run, { processes: [10, 10, 5], levels: 10, iterations: 17 });
    const analyze = ["analyze", run, "--iteration=9"];
    const ms = await medianTime(() => quasilocal(...analyze), { runs: 3, warmups: 0 });
    const series = (slices: number): string[] => [
      `peak memory, series of ${slices}`,
      `${
        peakMemory("series", run, "--jobs=1", `--to=${slices - 1}`, `--out=${folder}/out${slices}`)
      } MB`,
    ];
    return [
      ["analyze one slice", formatTime(ms)],
      ["its peak memory", `${peakMemory(...analyze)} MB`],
      ...[4, 17].map(series),
    ];
  });
}
