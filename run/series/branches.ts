/** Where the input holds more than one history: the steps of an earlier run, and other branches of this one. */
import { groupBy } from "../../core/math/arrays.ts";
import { horizonsJump } from "../../core/series/tracking/jump.ts";
import { keyOf, objectionTo, type SeriesSlice } from "../../io/store/plan.ts";
import type { FinishedSlice, Seen } from "../../io/store/records.ts";
import { listOf } from "../../io/text.ts";
import { type Context, filesOf, survey } from "./input.ts";

type Dated = SeriesSlice & { seen?: Seen; written: number };

/** With the time at which each was last written, by its files or, where those are gone, by what was noted. */
function dated({ folder, catalog }: Context, slice: SeriesSlice): Dated {
  const seen = slice.stored && folder.readSeen(slice.number, slice.stored);
  const unseen = filesOf(catalog, slice).filter(({ stamp }) => !seen?.files[stamp]);
  return {
    ...slice,
    seen,
    written: unseen.reduce((latest, { written }) => Math.max(latest, written), seen?.written ?? 0),
  };
}

/** The steps that are older on disk than the initial data, if the horizons jump where they begin. Times alone prove nothing after a copy. */
function ofEarlierRun({ folder }: Context, all: readonly Dated[]): Dated[] {
  const [initial] = all;
  if (!initial || (initial.stored?.time ?? initial.present?.time ?? initial.number) !== 0) {
    return [];
  }
  const slices = all.filter(({ seen }) => seen?.written && !seen.isLeftOut);
  const isOlder = ({ written }: Dated): boolean => written < initial.written;
  const seam = slices.findIndex(isOlder);
  if (seam < 0) return [];
  const [last, earlier] = slices.slice(0, seam).reverse().slice(0, 2).map(({ number }) =>
    folder.readResult(number)
  );
  const older = slices.filter(isOlder);
  const [first, later] = older.filter(({ stored }) => stored?.hasHorizons).slice(0, 2).map((
    { number },
  ) => folder.readResult(number));
  return last && first && horizonsJump({ earlier, last, first, later }) ? older : [];
}

/** Results whose slice has come back under another number. */
function renumbered({ folder }: Context, slices: readonly SeriesSlice[]): SeriesSlice[] {
  const groups = groupBy(
    slices,
    ({ number, stored }) => stored ? keyOf(stored.time, stored.source, number) : number,
  );
  const resultOf = ({ number }: SeriesSlice): FinishedSlice =>
    folder.readResult(number) as FinishedSlice;
  return [...groups.values()].flatMap((own) => {
    const current = own.filter(({ present }) => present);
    return current.length === 1
      ? own.filter((slice) => !slice.present && !objectionTo(resultOf(current[0]), resultOf(slice)))
      : [];
  });
}

/** Takes out of the series what does not belong to it. It waits until every slice that can be is analysed. */
export async function retireStrays(context: Context): Promise<void> {
  const { folder } = context;
  const { iterations } = folder.readManifest();
  const { slices } = survey(context, iterations);
  const isBusy = slices.some(({ number, stored, present }) =>
    !stored && present && iterations.includes(number) && !folder.readSlice(number)
  );
  const all = slices.map((slice) => dated(context, slice));
  const earlier = [
    ...all.filter(({ seen }) => seen?.isLeftOut),
    ...isBusy ? [] : ofEarlierRun(context, all),
  ];
  for (const { number, seen } of earlier) {
    folder.writeSeen(number, { ...seen as Seen, isLeftOut: true });
  }
  await folder.retire([...earlier, ...renumbered(context, slices)].map(({ number }) => number));
}

/** Files that a slice was not taken from, and that hold something which its extract does not. */
export function passedOver(
  { folder, catalog }: Context,
  slices: readonly SeriesSlice[],
): Record<"forOtherData" | "forCheckpoint", string[]> {
  const forOtherData = new Set<string>();
  const forCheckpoint = new Set<string>();
  for (const { number, stored, present } of slices) {
    if (!stored || !present) continue;
    const seen = folder.readSeen(number, stored);
    for (
      const version of catalog.saved(present.iteration).versions.filter(({ isCheckpoint }) =>
        !isCheckpoint
      )
    ) {
      const verdicts = catalog.filesOf(version).map(({ stamp }) => seen?.files[stamp]);
      if (verdicts.includes("other")) forOtherData.add(version.path);
      else if (verdicts.includes("unknown") && stored.source.isCheckpoint) {
        forCheckpoint.add(version.path);
      }
    }
  }
  return { forOtherData: [...forOtherData], forCheckpoint: [...forCheckpoint] };
}

export function branchWarnings(
  context: Context,
  { slices, leftOut }: ReturnType<typeof survey>,
): string[] {
  const { forOtherData } = passedOver(context, slices);
  const old = leftOut.flatMap((slice) => filesOf(context.catalog, slice).map(({ path }) => path));
  const done = slices.filter(({ stored }) => stored);
  const stored = done.flatMap(({ stored }) => stored ?? []);
  const seam = stored.findIndex(({ source }, k) =>
    source.fingerprint === stored[k - 1]?.source.cutsOff &&
    dated(context, done[k]).written < dated(context, done[k - 1]).written
  );
  return [
    forOtherData.length > 0 &&
    `These files were passed over for others that have the same iterations and different data: ${
        listOf(forOtherData, 12)
      }. ` +
      "The tables may join two branches of the run. To analyse one branch, name its files and use another --out",
    old.length > 0 &&
    `These files belong to an earlier run, and are left out: ${
        listOf([...new Set(old)], 12)
      }. They are older than the ` +
      "initial data, and the horizons jump where they begin. If they do belong to this run, touch them and use another --out",
    seam > 0 &&
    `Iteration ${stored[seam - 1].iteration} was written again with different data, but iteration ${
        stored[seam].iteration
      } is ` +
      "still from before that. The tables join two branches of the run there",
  ].filter((warning) => warning !== false);
}
