import process from "node:process";
import { seriesSections } from "../report/tables/series.ts";
import { noticesOfMachine } from "../run/analyze.ts";
import {
  merge,
  type MergeFlags,
  series,
  type SeriesFlags,
  type SeriesHost,
  type SeriesReport,
} from "../run/series.ts";
import type { Self } from "./self.ts";
import { isShort, printNotices, printSections, say, type ViewFlags, warn } from "./terminal.ts";

/** With a progress bar where standard error is a terminal. */
export async function withProgress<T>(
  { worker }: Self,
  work: (host: SeriesHost) => Promise<T>,
): Promise<T> {
  printNotices(noticesOfMachine());
  const format = "[{bar}] {value}/{total} slices, {eta_formatted} left";
  const bar = process.stderr.isTTY
    ? new (await import("cli-progress")).default.SingleBar({
      format,
      clearOnComplete: true,
      linewrap: true,
      etaBuffer: 30,
    })
    : undefined;
  try {
    return await work({
      worker,
      onProgress: (done, total) => done === 0 ? bar?.start(total, 0) : bar?.update(done),
    });
  } finally {
    bar?.stop();
  }
}

function print(
  { outcome, extracts, merged, notices, status }: SeriesReport,
  path: string,
  flags: MergeFlags & ViewFlags,
): number {
  if (outcome) {
    const { analysed, kept, broken, pending } = outcome;
    say(
      `Analysed ${analysed} slices; ${kept} were already done and kept; ${broken} broken, ${pending} pending`,
    );
  }
  for (const line of extracts) say(line);
  if (merged) {
    const exports = flags.export?.length ? `, with the exports ${flags.export.join(", ")}` : "";
    say(
      `Wrote summary.json, series.csv, orbit.csv, balance.csv, gaps.csv and ringdown.json in ${path}${exports}\n`,
    );
    const more = "--all adds the other tables, and why some numbers are missing.";
    printSections(seriesSections(merged), flags, merged.histories.length > 0 ? more : undefined);
    console.log();
  } else say("The shard that finishes last writes the tables; so does `quasilocal merge`.");
  // A short view has every warning whole, and of the notes on the physics only the codes.
  const notes = isShort(flags) && isShort(flags, "stderr")
    ? notices.filter(({ kind }) => kind === "physics")
    : [];
  printNotices(notices.filter((notice) => !notes.includes(notice)));
  const codes = new Set(notes.map(({ code }) => `[${code}]`));
  codes.delete("[not-isolated]");
  if (codes.size > 0) {
    warn(`note: On the physics: ${[...codes].join(" ")}; --all says where and when`);
  }
  return status;
}

export async function mergeCommand(path: string, flags: MergeFlags & ViewFlags): Promise<number> {
  return print(await merge(path, flags), path, flags);
}

export async function seriesCommand(
  paths: string[],
  flags: SeriesFlags & ViewFlags,
  self: Self,
): Promise<number> {
  return print(await withProgress(self, (host) => series(paths, flags, host)), flags.out, flags);
}
