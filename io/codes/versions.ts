/** What several codes need in order to describe their versions. */
import { groupBy } from "../../core/math/arrays.ts";
import { once } from "../../core/math/memo.ts";
import { type FieldName, type Fields, mapFields, RANKS } from "../../core/slice/fields.ts";
import { restartOf } from "../listing.ts";
import type { Output } from "./code.ts";

/** Times that differ by round-off are one time. A time step is of the order of the spacing. */
export function sameTime(a: number, b: number, spacing: number): boolean {
  return Math.abs(a - b) <= 1e-5 * spacing + 1e-12 * Math.abs(a);
}

/** `Output.nameOf`, for names whose end matches a pattern that captures the iteration. */
export function namedBy(
  end: RegExp,
  path: string,
): { stream: string; iteration: number } | undefined {
  const match = end.exec(path) ?? undefined;
  return match && { stream: path.slice(0, match.index), iteration: Number(match[1]) };
}

/** `Output.extrasIn`, for files that list all their variables. */
export function extrasAmong(
  files: readonly { path: string; variables: readonly string[] }[],
  isGeometry: (variable: string) => boolean,
  gauges: readonly Gauge[],
): NonNullable<Output["extrasIn"]> {
  const byPath = once(() => new Map(files.map(({ path, variables }) => [path, variables])));
  return (path, kept) =>
    (byPath().get(path) ?? []).filter((name) => !isGeometry(name) && !isKept(name, gauges, kept));
}

/** One way in which a code names the components of the lapse and the shift. */
export type Gauge = Fields<readonly string[]>;

export function isKept(
  variable: string,
  gauges: readonly Gauge[],
  kept: readonly FieldName[],
): boolean {
  return gauges.some((gauge) => kept.some((name) => gauge[name]?.includes(variable)));
}

/** Each field under the first names that were all saved, to be read when it is needed. */
export function fieldsAmong<T>(
  gauges: readonly Gauge[],
  isSaved: (variable: string) => boolean,
  read: (variables: readonly string[]) => T,
): Fields<() => T> {
  return mapFields(RANKS, (_, name) => {
    const variables = gauges.map((gauge) => gauge[name]).find((own) => own?.every(isSaved));
    return variables && once(() => read(variables));
  });
}

/** A file, or the pieces of one, with some of the variables of an iteration. */
export interface Holder {
  path: string;
  variables: readonly string[];
  /** What its name has in common with those of the files that were written with it. */
  traits: readonly string[];
}

/**
 * The ways in which files that each hold some variables make up a slice. Each file is in at least
 * one, where the files most like it supply what it lacks. Restart folders do not supply each other.
 */
export function combinationsOf<H extends Holder>(
  holders: readonly H[],
  neededAmong: (present: ReadonlySet<string>) => readonly string[],
): Map<string, H>[] {
  const restarts = groupBy(holders, ({ path }) => JSON.stringify(restartOf(path)));
  return [...restarts.values()].flatMap((own) => {
    const needed = neededAmong(new Set(own.flatMap(({ variables }) => variables)));
    const useful = own.filter(({ variables }) => variables.some((name) => needed.includes(name)));
    const combinations: Map<string, H>[] = [];
    const used = new Set<H>();
    for (const anchor of useful.length > 0 ? useful : own.slice(0, 1)) {
      if (used.has(anchor)) continue;
      const distance = (other: H): number =>
        other === anchor ? -1 : other.traits.filter((t) => !anchor.traits.includes(t)).length;
      const combination = new Map<string, H>();
      for (const holder of own.toSorted((a, b) => distance(a) - distance(b))) {
        for (const name of holder.variables) {
          if (combination.has(name)) continue;
          combination.set(name, holder);
          used.add(holder);
        }
      }
      combinations.push(combination);
    }
    return combinations;
  });
}
