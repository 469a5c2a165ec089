/** Finds the horizons of a slice, and chooses which of them, and which failures, to report. */
import { InputError } from "../errors.ts";
import { LIMITS, requirePositive } from "../limits.ts";
import { minimumBy } from "../math/arrays.ts";
import { add, type Vec3 } from "../math/vector.ts";
import { asData } from "../plain/plain_slice.ts";
import { boundingBox, contains } from "../slice/box.ts";
import type { Candidate, DataSlice } from "../data/data_slice.ts";
import type { Box, Slice } from "../slice/slice.ts";
import { meanRadius, radialGap, type Shape, sphereShape, volumeRadius } from "../surface/shape.ts";
import { undecidedAround, unexplained } from "./failures.ts";
import { enclosed, isInside } from "./grouping.ts";
import type { Path } from "./path.ts";
import { besideHoles, moveIntoCell, roomAround } from "./periodic_images.ts";
import { noRoom, Search } from "./search.ts";
import { judge, lookUnder, type Verdict } from "./single_horizon.ts";

/** A surface, or a point inside the horizon with an optional radius. */
export type Guess = Shape | { center: Vec3; radius?: number };

export interface SearchOptions {
  guesses?: readonly Guess[];
  /** Where horizons were a moment ago. One that the search has missed is followed from there. */
  previous?: readonly Shape[];
  /** Where to look. A grid knows its own extent; any other slice needs this or a guess. */
  box?: Box;
  /** A fixed degree of the surfaces. */
  lmax?: number;
  /**
   * What to return: the horizons that the guesses lead to (`guessed`); those and every outermost
   * one (`outermost`, the default); or also the horizons of single holes inside another (`all`).
   */
  keep?: "guessed" | "outermost" | "all";
  /** Whether to return the unstable marginal surface under each outermost horizon too. */
  unstable?: boolean;
  /** Search only around so many of the highest candidates. */
  mostCandidates?: number;
}

export interface FoundHorizon extends Path {
  /** True when it lies inside another horizon. */
  inner: boolean;
  /** The search for a larger horizon around it, if that was undecided. */
  undecided?: Path;
  /** Why the unstable surface under it was not reached, if that was asked for. */
  noUnstable?: Path;
}

export interface FailedSearch extends Path {
  /** The index of the guess from which it began. */
  guess?: number;
}

export interface SearchOutcome {
  /** The outermost first. */
  horizons: FoundHorizon[];
  /** Guesses that led nowhere, and likely holes around which no horizon was found. */
  failures: FailedSearch[];
  /** The least c of the family around several holes, with the outermost horizons inside it. */
  groups: { horizons: FoundHorizon[]; least: number }[];
  /** True where some holes, or a horizon around several, may have been missed. */
  isCrowded: boolean;
}

export function findHorizons(data: Slice, options: SearchOptions = {}): SearchOutcome {
  const slice = asData(data);
  const { guesses = [], previous = [], keep = "outermost", unstable = false } = options;
  for (const guess of guesses) {
    if ("radius" in guess) requirePositive("the radius of a guess", guess.radius ?? 1);
  }
  const box = searchBox(slice, options);
  const { cell = [] } = slice;
  const { holes, atEdge } = candidatesIn(slice, box);
  holes.splice(options.mostCandidates ?? Infinity);
  const search = new Search(slice, roomAround(cell, holes, box), options.lmax);
  // On a coarse grid the last digits depend on the way to a horizon. So the search with no guess
  // comes first, and the numbers are the same with any guess or none.
  search.around(holes, holes);
  search.widen(holes);
  if (search.found.length === 0) search.anywhere();
  search.join(holes);
  if (keep === "all") search.inside(holes);
  const guessed = guesses.map((guess) =>
    followGuess(search, besideHoles(cell, holes, guess), holes)
  );
  for (const shape of previous.map((earlier) => besideHoles(cell, holes, earlier))) {
    const isHidden = (horizon: Verdict): boolean =>
      isInside(shape, horizon.shape) && search.isIsolated(horizon);
    if (!search.known(shape) && !search.found.some(isHidden)) followGuess(search, shape, holes);
  }

  search.join(holes);

  const horizons = search.found.flatMap((found): FoundHorizon[] => {
    const inner = search.found.some((other) => isInside(found.shape, other.shape));
    const isWanted = guessed.includes(found) || keep === "all" || (keep === "outermost" && !inner);
    const undecided = inner ? undefined : undecidedAround(found, search.findings);
    return isWanted ? [{ ...found, inner, undecided }] : [];
  });
  const outermost = horizons.filter(({ inner }) => !inner);
  const groups = search.findings.flatMap(({ kind, group, least }) => {
    const inside = outermost.filter(({ shape }) => enclosed(group, shape).length > 0);
    const isSeveral = kind === "excluded" && inside.length > 1;
    return isSeveral && least !== undefined ? [{ horizons: inside, least }] : [];
  });
  for (const horizon of unstable || keep === "all" ? outermost : []) {
    const inside = enclosed(holes, horizon.shape);
    const isNew = search.isYoung(horizon) || (inside.length > 1 && !search.isIsolated(horizon));
    if (!isNew && !unstable) continue;
    const { least, end } = lookUnder(search.setting(inside), horizon.shape, unstable);
    if (isNew && least !== undefined) groups.push({ horizons: [horizon], least });
    if (end?.status === "unstable") horizons.push({ ...end, inner: true });
    else horizon.noUnstable = end;
  }
  const failures: FailedSearch[] = [
    ...guessed.flatMap((verdict, guess) => verdict.kind === "found" ? [] : [{ ...verdict, guess }]),
    ...keep === "guessed" ? [] : unexplained(slice, search.findings, outermost, atEdge),
  ];
  moveIntoCell(cell, [...horizons, ...failures]);
  horizons.sort((a, b) => Number(a.inner) - Number(b.inner));
  const isCrowded = search.isCrowded || outermost.length > LIMITS.holes;
  return { horizons, failures, groups, isCrowded };
}

/** The extrema of γ_ij; failing those, of K_ij. */
export function candidatesIn(
  slice: DataSlice,
  box: Box,
): { holes: Candidate[]; atEdge: Candidate[] } {
  const inBox = (field: "metric" | "curvature"): Candidate[] =>
    slice.candidates(box, field).filter(({ position }) =>
      contains(box, { lo: position, hi: position })
    );
  const ofMetric = inBox("metric");
  const candidates = ofMetric.some(({ atEdge }) => !atEdge) ? ofMetric : inBox("curvature");
  const holes = candidates.filter(({ atEdge }) => !atEdge);
  return { holes, atEdge: ofMetric.filter(({ atEdge }) => atEdge) };
}

/** The horizon that a guess means, or why it leads to none. */
function followGuess(search: Search, guess: Guess, holes: readonly Candidate[]): Verdict {
  const around = search.found.filter(({ shape }) => radialGap(shape)(guess.center) < 0);
  const sphere = "radius" in guess && guess.radius
    ? sphereShape(guess.center, guess.radius)
    : undefined;
  const start = "coefficients" in guess ? guess : sphere;
  const verdict = start &&
    (search.known(start) ?? search.accept(judge(search.setting(enclosed(holes, start)), start)));
  if (verdict?.kind === "found") return verdict;
  // A point alone means the outermost horizon around it, and a guess that fails the nearest.
  if (around.length > 0) {
    return minimumBy(around, ({ shape }) => (start ? 1 : -1) * volumeRadius(shape));
  }
  if (verdict && verdict.lastC !== undefined) return verdict;
  const scanned = search.about(guess.center, start ? 4 * meanRadius(start) : Infinity).at(-1);
  if (scanned?.kind === "found") return scanned;
  return verdict ?? scanned ?? noRoom({ position: guess.center, radius: search.spacing });
}

function searchBox(slice: DataSlice, { box, guesses = [] }: SearchOptions): Box {
  if (box) return box;
  if (slice.bounds) return slice.bounds;
  const boxes = guesses.flatMap((guess) => {
    const radius = "coefficients" in guess ? meanRadius(guess) : guess.radius;
    if (radius === undefined) return [];
    return [{
      lo: add(guess.center, [1, 1, 1], -12 * radius),
      hi: add(guess.center, [1, 1, 1], 12.1 * radius),
    }];
  });
  if (boxes.length > 0) return boundingBox(boxes);
  throw new InputError(
    "Cannot search a slice without a grid: give a box, or a guess with a radius",
  );
}
