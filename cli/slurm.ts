import { resolve } from "node:path";
import { InputError } from "../core/errors.ts";
import { listPaths } from "../io/listing.ts";
import { optionsFrom } from "./analyze.ts";
import type { Self } from "./self.ts";
import type { SeriesFlags } from "./series.ts";

/** One word for a POSIX shell, whatever it contains. */
export function shellWord(text: string): string {
  return /^[\w=,.:/+-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

/** The flags again, as the words that gave them. */
function wordsOf({ out, shape, center, ...rest }: SeriesFlags): string[] {
  const flags = Object.entries(rest).map(([name, value]) => {
    const flag = `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
    return value === true ? flag : `${flag}=${value}`;
  });
  return [
    `--out=${resolve(out)}`,
    ...(shape ?? []).map((path) => `--shape=${resolve(path)}`),
    ...(center ?? []).map((point) => `--center=${point}`),
    ...flags,
  ];
}

export function slurmCommand(
  paths: string[],
  flags: SeriesFlags & { shards: number; sbatch?: string[] },
  self: Self,
): number {
  const { shards, sbatch = [], ...series } = flags,
    stray = sbatch.find((option) => !/^-[^\r\n]*$/.test(option));
  if (stray !== undefined) {
    throw new InputError(
      `Cannot use --sbatch ${JSON.stringify(stray)}: expected one option of sbatch, on one line`,
    );
  }
  // A mistake should show now, and not hours later in the queue.
  listPaths(paths);
  optionsFrom(series);
  const words = [
    ...self.words(),
    "series",
    ...paths.map((path) => resolve(path)),
    ...wordsOf(series),
  ];
  const options = [
    "--job-name=quasilocal",
    `--array=0-${shards - 1}`,
    `--cpus-per-task=${series.jobs ?? 1}`,
    ...sbatch,
  ];
  console.log([
    "#!/bin/sh",
    ...options.map((option) => `#SBATCH ${option}`),
    "# Each task analyses one shard, and the last to finish writes the tables. Submit it again to resume.",
    `exec ${words.map(shellWord).join(" ")} --shard="$SLURM_ARRAY_TASK_ID/${shards}"`,
  ].join("\n"));
  return 0;
}
