/** This checkout against another commit: both on one core, in interleaved rounds. */
import { spawnSync } from "node:child_process";
import { copyFileSync, mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { median, range } from "../core/math/arrays.ts";
import { writeCarpetFile } from "../tools/writers/carpet.ts";
import { inScratch, ROOT, run } from "../tools/shell.ts";
import { cube, writeLoneSeries, writeSeries } from "./cases.ts";
import { formatTime, processorTime, type Rows } from "./timing.ts";

const ROUNDS = { short: 9, long: 3 };

/** Gives milliseconds, for the checkout in a folder. */
type Timer = (checkout: string) => number;

/** Only Linux has `taskset`. Elsewhere the system chooses the cores. */
const ON_ONE_CORE = spawnSync("taskset", ["-c", "0", "true"]).status === 0
  ? ["taskset", "-c", "0"]
  : [];

function checkOut(commit: string, folder: string): string {
  const checkout = join(folder, "checkout");
  const archive = join(folder, "checkout.tar");
  mkdirSync(checkout);
  run(["git", "archive", `--output=${archive}`, "--end-of-options", commit]);
  run(["tar", "-xf", archive, "-C", checkout]);
  copyFileSync(join(ROOT, "bench", "warm.ts"), join(checkout, "bench", "warm.ts"));
  run([Deno.execPath(), "install", "--quiet"], { cwd: checkout });
  return checkout;
}

/** The reference runs; without them, the same hole as one slice and as a series. */
async function inputsIn(folder: string, data?: string): Promise<{ slice: string; series: string }> {
  if (data) return { slice: join(data, "kerr-tilted"), series: join(data, "ringdown") };
  const slice = join(folder, "slice.h5");
  const series = join(folder, "series.h5");
  await writeCarpetFile(slice, [{ patch: cube(59, 0.1), component: 0 }]);
  await writeSeries(series, 33);
  return { slice, series };
}

/** The medians of both times and of their ratio. */
function compare(first: () => number, second: () => number, rounds: number): string[] {
  const pairs = range(1, rounds).map(() => [first(), second()]);
  const [before, after] = [0, 1].map((k) => median(pairs.map((pair) => pair[k])));
  const ratio = median(pairs.map(([a, b]) => a / b));
  return [formatTime(before), formatTime(after), ratio.toFixed(2)];
}

export function againstStudy(commit: string, data: string | undefined): Promise<Rows> {
  return inScratch(async (folder) => {
    const other = checkOut(commit, folder);
    const out = join(folder, "out");
    const { slice, series } = await inputsIn(folder, data);
    const command = (args: string[]): Timer => (cwd) => {
      const words = [...ON_ONE_CORE, Deno.execPath(), "task", "-q", "quasilocal", ...args];
      rmSync(out, { recursive: true, force: true });
      const start = processorTime();
      run(words, { cwd });
      return processorTime() - start;
    };
    const warm: Timer = (cwd) =>
      Number(run([...ON_ONE_CORE, Deno.execPath(), "run", "-A", "bench/warm.ts"], { cwd }));
    const seriesArgs = ["series", series, "--jobs=1", `--out=${out}`];
    const lone = join(folder, "lone.h5");
    await writeLoneSeries(lone);
    const loneArgs = ["series", lone, "--jobs=1", `--out=${out}`];
    const timers: [string, Timer, number][] = [
      ["whole process, analyze", command(["analyze", slice]), ROUNDS.short],
      ["whole process, analyze --quick", command(["analyze", slice, "--quick"]), ROUNDS.short],
      ["warm: find, then --quick", warm, ROUNDS.long],
      ["series", command(seriesArgs), ROUNDS.long],
      ["series --quick", command([...seriesArgs, "--quick"]), ROUNDS.long],
      ["series of a lone hole", command(loneArgs), ROUNDS.long],
      ["the same with --quick", command([...loneArgs, "--quick"]), ROUNDS.long],
    ];
    if (data) {
      const merger = ["series", join(data, "grchombo", "merger"), "--jobs=1", `--out=${out}`];
      timers.push(["series on the merger", command(merger), ROUNDS.long]);
    }
    // The first run of each checkout fills Deno's caches.
    for (const checkout of [other, ROOT]) command([...seriesArgs, "--quick", "--to=0"])(checkout);
    return [
      ["", commit, "this checkout", "times faster"],
      ...timers.map(([name, time, rounds]) => [
        name,
        ...compare(() => time(other), () => time(ROOT), rounds),
      ]),
    ];
  });
}
