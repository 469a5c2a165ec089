/** How each slice stands after a pass, and whether it is safe to delete the input. */
import { groupBy } from "../../core/math/arrays.ts";
import { SUPERSEDED } from "../../io/listing.ts";
import { isCoarser, type SeriesSlice } from "../../io/store/plan.ts";
import { listOf } from "../../io/text.ts";
import { branchWarnings, passedOver } from "./branches.ts";
import { DOUBTS, uncertainSlices } from "./extract_report.ts";
import { type Context, survey } from "./input.ts";
import type { Entered, Selection } from "./request.ts";
import type { Objection } from "./slice.ts";

type State = "analysed" | "kept" | "broken" | "pending";

/** Each slice of the range or the shard counts once. Files that cannot be opened count as broken. */
export interface SeriesOutcome extends Record<State, number> {
  /** On this pass alone. */
  notes: string[];
  /** On the input. The summary repeats them. */
  warnings: string[];
  /** Under `strict`: why it is not safe to delete the input. */
  unsafe: string[];
}

const REPLACED = `the data have changed. What was stored before is now in ${SUPERSEDED}/`;
const MENDED = "the extract was missing or damaged, and has been made again";
const UNFINISHED = "it has fewer variables or levels than the one before, and may be half " +
  "written. If the run has ended, --to says which is its last";
const REFUSED = "the files have changed, but the earlier result stays.";

function about(slices: readonly SeriesSlice[] = [], text: string): string[] {
  const numbers = slices.map(({ number }) => number);
  return numbers.length > 0 ? [`Iteration ${listOf(numbers)}: ${text}`] : [];
}

export function outcomeOf(
  context: Context,
  { to, time, shard, strict }: Selection,
  { manifest, scope, todo, objections }: Entered & { objections: Objection[] },
): SeriesOutcome {
  const { folder, catalog } = context;
  const surveyed = survey(context, folder.readManifest().iterations);
  const now = new Map(surveyed.slices.map((slice) => [slice.number, slice]));
  // Codes write from coarse to fine, and one variable after another.
  const [last, before] = surveyed.slices.toReversed();
  const isShallow = last?.present && isCoarser(last.stored?.source, before?.stored?.source);
  const begun = catalog.begun.map((number) => ({ number }));
  const unfinished = (to ?? time) === undefined ? [...isShallow ? [last] : [], ...begun] : [];
  const redone = new Set(todo);
  const stateOf = (slice: SeriesSlice): State => {
    const isOwn = ({ number }: { number: number }): boolean => number === slice.number;
    const { stored } = now.get(slice.number) ?? {};
    const objection = objections.find(isOwn);
    if (objection || unfinished.some(isOwn)) return objection?.state ?? "pending";
    if (!stored) return folder.readSlice(slice.number) ? "broken" : "pending";
    return !redone.has(slice) ? "kept" : stored.source.extract?.error ? "broken" : "analysed";
  };
  const own = [...new Set([...scope, ...todo])].filter(({ number }) => now.has(number));
  const unlisted = shard ? [] : unfinished.filter(({ number }) => !now.has(number));
  const states = groupBy([...own, ...unlisted], stateOf);
  const count = (state: State): number => states.get(state)?.length ?? 0;
  const again = own.filter((slice) => slice.stored && stateOf(slice) === "analysed");
  const gaps = new Set(catalog.entries.filter(({ isBroken }) => isBroken).map(({ path }) => path));
  const unnumbered = catalog.unreadable.filter(({ path }) => !gaps.has(path));
  const outcome: SeriesOutcome = {
    analysed: count("analysed"),
    kept: count("kept"),
    broken: count("broken") + unnumbered.length,
    pending: count("pending"),
    notes: [
      ...about(again.filter(({ data }) => data?.verdict !== "same"), REPLACED),
      ...about(again.filter((one) => one.lacksExtract && one.stored?.source.extract), MENDED),
      ...about(unfinished, UNFINISHED),
    ],
    warnings: [
      ...catalog.warnings,
      ...branchWarnings(context, surveyed),
      ...objections.sort((a, b) => a.number - b.number)
        .flatMap((one) => about([one], `${REFUSED} ${one.cause}`)),
    ],
    unsafe: [],
  };
  if (!strict) return outcome;
  const doubts = uncertainSlices(folder);
  const lacking = own.filter((slice) => slice.lacksExtract && stateOf(slice) !== "analysed");
  const extracted = manifest.extract ? own.flatMap(({ number }) => now.get(number) ?? []) : [];
  const files = Object.values(passedOver(context, extracted)).flat();
  outcome.unsafe.push(
    ...about(states.get("pending"), "it is pending"),
    ...(["lost", "undecided"] as const).flatMap((doubt) =>
      about(own.filter(({ number }) => doubts.get(number) === doubt), DOUBTS[doubt])
    ),
    ...about(lacking, "the extract is missing or damaged"),
    ...files.length > 0
      ? [`${listOf(files)}: passed over for a checkpoint or for different data, and in no extract`]
      : [],
  );
  return outcome;
}
