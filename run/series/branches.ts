/** Where the input holds more than one history: the steps of an earlier run, and other branches of this one. */
import { groupBy } from "../../core/math/arrays.ts";
import { horizonsJump } from "../../core/series/tracking/jump.ts";
import { keyOf, objectionTo, type SeriesSlice } from "../../io/store/plan.ts";
import type { FinishedSlice, Seen } from "../../io/store/records.ts";
import { listOf } from "../../io/text.ts";
import { type Context, filesOf, survey } from "./input.ts";

type Dated = SeriesSlice & { seen: Seen };

function datedOf({ folder }: Context, slices: readonly SeriesSlice[]): Dated[] {
  return slices.flatMap((slice) => {
    const seen = slice.stored && folder.readSeen(slice.number, slice.stored);
    return seen?.written ? [{ ...slice, seen }] : [];
  });
}

/** The steps that are older on disk than the initial data, if the horizons jump where they begin. Times alone prove nothing after a copy. */
function ofEarlierRun({ folder }: Context, slices: readonly Dated[]): Dated[] {
  if (slices[0]?.stored?.time !== 0) return [];
  const isOlder = ({ present, seen }: Dated): boolean =>
    present !== undefined && seen.written < slices[0].seen.written;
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
  const earlier = isBusy ? [] : ofEarlierRun(context, datedOf(context, slices));
  for (const { number, seen } of earlier) folder.writeSeen(number, { ...seen, isLeftOut: true });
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
  const dated = datedOf(context, slices);
  const seam = dated.findIndex(({ seen }, k) =>
    dated[k - 1]?.stored?.source.isRewritten && seen.written < dated[k - 1].seen.written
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
      "initial data, and the horizons jump where they begin. If they do belong to this run, touch them",
    seam > 0 &&
    `Iteration ${dated[seam - 1].number} was written again with different data, but iteration ${
        dated[seam].number
      } is ` +
      "still from before that. The tables join two branches of the run there",
  ].filter((warning) => warning !== false);
}
