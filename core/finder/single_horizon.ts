/** From one first surface, along its family, to a verdict. */
import { asData } from "../plain/plain_slice.ts";
import type { Candidate, DataSlice } from "../data/data_slice.ts";
import type { Slice } from "../slice/slice.ts";
import { lmaxOf, radialGap, type Shape, withLmax } from "../surface/shape.ts";
import { climb, descend, Family, zeroAhead } from "./constant_expansion.ts";
import { polish, viewFor } from "./newton.ts";
import type { Path } from "./path.ts";

export interface Verdict extends Path {
  kind: "found" | "excluded" | "undecided";
  /** The c of the family's last member; absent if not even the first was solved. */
  lastC?: number;
  /** Of an exclusion: the outermost surface that it surely speaks for. */
  outermost?: Shape;
  /** Whether a surface had F < 0 on average, which is a sign of a horizon beyond it. */
  isTrapped?: boolean;
}

export interface Setting {
  slice: DataSlice;
  /** What may be holes inside the family. */
  holes: readonly Candidate[];
  /** A fixed degree for the horizon. */
  lmax?: number;
  /** A horizon that has been found before, and needs no polish. */
  known?(shape: Shape): Path | undefined;
}

/** The rough view's least c is checked in the accurate one if it is below this. */
const NARROW = 0.05;
/** A horizon whose family falls below this was born too long ago to be dated. */
const LONG_BORN = -0.6;

function follow(setting: Setting, view: DataSlice, start: Shape): Verdict {
  const { slice, holes, lmax, known } = setting;
  const family = new Family(view, start, holes);
  const least = descend(family, 0);
  const isTrapped = least !== undefined && least < 0;
  const located = isTrapped ? climb(family, 1) : least === undefined && zeroAhead(family);
  const way = { ...family.stopped, lastC: family.member?.c, isTrapped };
  if (located) {
    const end = known?.(located) ?? polish(slice, located, lmax);
    const kind = end.status === "found" ? "found" : "undecided";
    return { ...end, kind, history: [...way.history, ...end.history], lastC: 0, isTrapped };
  }
  if (least === undefined || isTrapped) return { ...way, kind: "undecided" };
  const gap = radialGap(way.shape);
  if (holes.length > 1 && holes.some(({ position }) => gap(position) > 0)) {
    return { ...way, kind: "undecided", status: "not-star-shaped", fault: undefined };
  }
  const status = holes.length > 1 ? "not-star-shaped" : "shrank-to-a-point";
  return { ...way, kind: "excluded", status, least, outermost: way.shape, fault: undefined };
}

function cutShort(shape: Shape): Shape {
  return withLmax(shape, Math.min(8, lmaxOf(shape)));
}

/** Follows a family in the cheapest view of the data, and again in the accurate one if the call is close. */
export function judge(setting: Setting, start: Shape): Verdict {
  const { slice } = setting;
  const rough = follow(setting, slice.rough(), cutShort(start));
  const isClose = rough.kind === "excluded" ? (rough.least ?? 0) < NARROW : rough.lastC === 0;
  if (rough.kind === "found" || !isClose || !slice.hasJumps) return rough;
  const fine = follow(setting, viewFor(slice, rough.shape), rough.shape);
  // An exclusion stands only if it is by more than the two views differ.
  const isSure = fine.least === undefined || fine.least > Math.abs(fine.least - (rough.least ?? 0));
  if (rough.kind === "undecided" && fine.kind === "undecided") return rough;
  return isSure ? fine : { ...fine, kind: "undecided", status: "stalled" };
}

/** Whether a second family, begun further in, settles what a first one left open. */
export function overrules(later: Verdict, { isTrapped, lastC = Infinity }: Verdict): boolean {
  if (later.kind !== "excluded") return later.kind === "found" || lastC === Infinity;
  // A minimum above what the first one reached belongs to another branch.
  return !isTrapped && (later.least ?? Infinity) < lastC;
}

/** Follows the family on under a horizon: to its least c, and if asked, to the unstable surface. */
export function lookUnder(
  { slice, holes, lmax }: Setting,
  horizon: Shape,
  wantsUnstable: boolean,
): { least?: number; end?: Path } {
  const family = new Family(slice.rough(), cutShort(horizon), holes);
  const lowest = descend(family, LONG_BORN);
  const least = lowest !== undefined && lowest > LONG_BORN ? Math.min(lowest, 0) : undefined;
  if (!wantsUnstable) return { least };
  const located = climb(family, -1);
  return { least, end: located ? polish(slice, located, lmax) : family.stopped };
}

/** Finds the horizon that a guess leads to. Without `lmax` the degree adapts. */
export function findHorizon(data: Slice, guess: Shape, lmax?: number): Path {
  return judge({ slice: asData(data), holes: [], lmax }, guess);
}
