/** Finds the horizons of a slice, and chooses which of them, and which failures, to report. */
import { InputError } from "../errors.ts";
import { requirePositive } from "../limits.ts";
import { add } from "../math/vector.ts";
import { asData } from "../plain/plain_slice.ts";
import { boundingBox } from "../slice/box.ts";
import type { DataSlice } from "../slice/data_slice.ts";
import type { Box, Slice } from "../slice/slice.ts";
import { meanRadius } from "../surface/shape.ts";
import type { Relaxation } from "./implicit_flow.ts";
import { type Guess, PeakSearch } from "./peak_search.ts";
import type { Search } from "./single_horizon.ts";

export type { Guess };

export interface SearchOptions {
  guesses?: readonly Guess[];
  /** Where to look. A grid knows its own extent; any other slice needs this or a guess. */
  box?: Box;
  /** A fixed degree of the surfaces. */
  lmax?: number;
  /**
   * What to return: the horizons that the guesses lead to (`guessed`); those and every outermost
   * one (`outermost`, the default); or also the horizons of single holes inside another (`all`).
   */
  keep?: "guessed" | "outermost" | "all";
}

export interface FoundHorizon extends Search {
  /** True when it lies inside another horizon. */
  inner: boolean;
  /** True when a larger horizon around it could not be ruled out. */
  maybeInner: boolean;
}

export interface FailedSearch extends Relaxation {
  /** The index of the guess from which it began. */
  guess?: number;
}

export interface SearchOutcome {
  /** The outermost first. */
  horizons: FoundHorizon[];
  /** Guesses that led nowhere, and likely holes around which no horizon was found. */
  failures: FailedSearch[];
}

export function findHorizons(data: Slice, options: SearchOptions = {}): SearchOutcome {
  const slice = asData(data);
  const { guesses = [], keep = "outermost", lmax } = options;
  for (const guess of guesses) {
    if ("radius" in guess) requirePositive("the radius of a guess", guess.radius ?? 1);
  }
  const search = new PeakSearch(slice, searchBox(slice, options), lmax);
  // On a coarse grid the last digits depend on the path to a horizon. Where the data lead to it alone,
  // that path is taken, so the numbers are the same with any guess or none.
  const asked = keep === "guessed" ? guesses.map((guess) => search.follow(guess)) : undefined;
  search.searchAll(keep === "all");
  const followed = asked ?? guesses.map((guess) => search.follow(guess));
  const guessed = followed.map((result, k) => search.meantBy(guesses[k], result));
  const isWanted = (horizon: Relaxation): boolean =>
    guessed.includes(horizon) || keep === "all" ||
    (keep === "outermost" && !search.isInner(horizon));
  const horizons = search.found.filter(isWanted).map((horizon) => ({
    ...horizon,
    inner: search.isInner(horizon),
    maybeInner: search.doubtAbout(horizon) !== undefined,
  }));
  const failures: FailedSearch[] = [
    ...guessed.map((result, guess) => ({ ...result, guess })),
    ...keep === "guessed" ? [] : search.unexplained(),
  ].filter(({ status }) => status !== "found");
  const explained = failures.some(({ guess }) => keep === "guessed" || guess === undefined);
  if (horizons.length === 0 && !explained) failures.push(search.bestExplanation());
  return { horizons: horizons.sort((a, b) => Number(a.inner) - Number(b.inner)), failures };
}

function searchBox(slice: DataSlice, { box, guesses = [] }: SearchOptions): Box {
  if (box) return box;
  if (slice.bounds) return slice.bounds;
  const boxes = guesses.flatMap((guess) => {
    const radius = "coefficients" in guess ? meanRadius(guess) : guess.radius, { center } = guess;
    if (radius === undefined) return [];
    return [{
      lo: add(center, [1, 1, 1], -12 * radius),
      hi: add(center, [1, 1, 1], 12.1 * radius),
    }];
  });
  if (boxes.length > 0) return boundingBox(boxes);
  throw new InputError(
    "Cannot search a slice without a grid: give a box, or a guess with a radius",
  );
}
