/** This checkout against another commit: both on one core, in interleaved rounds. */
import { spawnSync } from "node:child_process";
import { copyFileSync, mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { median, range } from "../core/math/arrays.ts";
import { writeCarpetFile } from "../tools/carpet_writer.ts";
import { inScratch, ROOT, run } from "../tools/shell.ts";
import { cube, writeLoneSeries, writeSeries } from "./cases.ts";
import { type Rows, timeCells } from "./timing.ts";

const ROUNDS = { short: 9, long: 3 };

/** Gives milliseconds, for the checkout in a folder. */
type Timer = (checkout: string) => number;

/** Only Linux has `taskset`. Elsewhere the system chooses the cores. */
function onCores(cores: string): string[] {
  return spawnSync("taskset", ["-c", cores, "true"]).status === 0 ? ["taskset", "-c", cores] : [];
}

function checkOut(commit: string, folder: string): string {
  const checkout = join(folder, "checkout"), archive = join(folder, "checkout.tar");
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
  const slice = join(folder, "slice.h5"), series = join(folder, "series.h5");
  await writeCarpetFile(slice, [{ patch: cube(59, 0.1), component: 0 }]);
  await writeSeries(series, 33);
  return { slice, series };
}

/** The medians of both times and of their ratio. The first round only fills the caches. */
function compare(first: () => number, second: () => number, rounds: number, c: number): string[] {
  const pairs = range(0, rounds).map(() => [first(), second()]).slice(1);
  const [before, after] = [0, 1].map((k) => median(pairs.map((pair) => pair[k])));
  const ratio = median(pairs.map(([a, b]) => a / b));
  return [...timeCells(before, c), ...timeCells(after, c), ratio.toFixed(2)];
}

export function againstStudy(commit: string, data: string | undefined, c: number): Promise<Rows> {
  return inScratch(async (folder) => {
    const other = checkOut(commit, folder), out = join(folder, "out");
    const { slice, series } = await inputsIn(folder, data);
    const command = (args: string[], cores = "0"): Timer => (cwd) => {
      const words = [...onCores(cores), Deno.execPath(), "task", "-q", "quasilocal", ...args];
      rmSync(out, { recursive: true, force: true });
      const start = performance.now();
      run(words, { cwd });
      return performance.now() - start;
    };
    const warm: Timer = (cwd) =>
      Number(run([...onCores("0"), Deno.execPath(), "run", "-A", "bench/warm.ts"], { cwd }));
    const seriesArgs = ["series", series, `--out=${out}`];
    const lone = join(folder, "lone.h5");
    await writeLoneSeries(lone);
    const loneArgs = ["series", lone, `--out=${out}`];
    const timers: [string, Timer, number][] = [
      ["whole process, analyze", command(["analyze", slice]), ROUNDS.short],
      ["whole process, analyze --quick", command(["analyze", slice, "--quick"]), ROUNDS.short],
      ["warm: find, then --quick", warm, ROUNDS.long],
      ["series", command(seriesArgs), ROUNDS.long],
      ["series --quick", command([...seriesArgs, "--quick"]), ROUNDS.long],
      ["series of a lone hole", command(loneArgs), ROUNDS.long],
      ["the same with --quick", command([...loneArgs, "--quick"]), ROUNDS.long],
    ];
    const [oneJob, twoJobs] = [command(seriesArgs), command([...seriesArgs, "--jobs=2"], "0,1")];
    return [
      ["", commit, "", "this checkout", "", "times faster"],
      ...timers.map(([name, time, rounds]) => [
        name,
        ...compare(() => time(other), () => time(ROOT), rounds, c),
      ]),
      ["", "one job, one core", "", "two jobs, two cores"],
      ["series", ...compare(() => oneJob(ROOT), () => twoJobs(ROOT), ROUNDS.long, c)],
    ];
  });
}
