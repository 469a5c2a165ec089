import { resolve } from "node:path";
import { InputError } from "../core/errors.ts";
import { listPaths } from "../io/listing.ts";
import { optionsFrom } from "../run/options.ts";
import type { Self } from "./self.ts";
import type { SeriesFlags } from "../run/series.ts";

/** One word for a POSIX shell, whatever it contains. */
export function shellWord(text: string): string {
  return /^[\w=,.:/+-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

/** Slurm's default MaxArraySize allows the tasks 0 to 1000. */
const USUAL_TASKS = 1001;

/**
 * One or more options, as an #SBATCH line needs them. There a blank ends a value and # begins a
 * comment. A value that the user has quoted stays as it is.
 */
export function sbatchLine(options: string): string {
  if (/[= ](["']).*\1(\s|$)/.test(options)) return options;
  return options.trim().split(/\s+(?=--?[a-zA-Z])/).map((option) => {
    const [, name, value] = /^(--[\w-]+(?:=|\s+|$)|-\w\s*|)(.*)$/.exec(option) as string[];
    return /[\s#"'\\]/.test(value) ? `${name}"${value.replace(/["\\]/g, "\\$&")}"` : option;
  }).join(" ");
}

/** The flags again, as the words that gave them. */
function wordsOf({ out, shape, center, ...rest }: SeriesFlags): string[] {
  const flags = Object.entries(rest).map(([name, value]) => {
    const flag = `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
    return value === true ? flag : `${flag}=${value}`;
  });
  return [
    `--out=${resolve(out)}`,
    ...(shape ?? []).map((path) => `--shape=${resolve(String(path))}`),
    ...(center ?? []).map((point) => `--center=${point}`),
    ...flags,
  ];
}

export async function slurmCommand(
  paths: string[],
  flags: SeriesFlags & { shards: number; sbatch?: string[] },
  self: Self,
): Promise<number> {
  const { shards, sbatch = [], ...series } = flags;
  const stray = sbatch.find((option) => !/^-[^\r\n]*$/.test(option));
  if (stray !== undefined) {
    throw new InputError(
      `Cannot use --sbatch ${JSON.stringify(stray)}: expected one option of sbatch, on one line`,
    );
  }
  // A mistake should show now, and not hours later in the queue.
  listPaths(paths);
  await optionsFrom(series);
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
    ...sbatch.map(sbatchLine),
  ];
  if (shards > USUAL_TASKS) {
    console.error(
      `warning: Slurm refuses an array of more than ${USUAL_TASKS} tasks, unless its MaxArraySize ` +
        "was raised. Use fewer --shards, and more --jobs",
    );
  }
  console.log([
    "#!/bin/sh",
    ...options.map((option) => `#SBATCH ${option}`),
    "# Each task analyses one shard, and the last to finish writes the tables. Submit it again to resume.",
    `exec ${words.map(shellWord).join(" ")} --shard="$SLURM_ARRAY_TASK_ID/${shards}"`,
  ].join("\n"));
  return 0;
}
