/** Which slices serve for a time between them, and with which weights. */

export const MOST_POINTS = 8;

export function isSameTime(a: number, b: number): boolean {
  return Math.abs(a - b) <= 1e-7 * Math.max(Math.abs(a), Math.abs(b));
}

/** The slices `next` − 1 and `next` of a run, and then the others that are nearest to a time. */
export function nearestFirst<T extends { time: number }>(
  run: readonly T[],
  next: number,
  time: number,
): T[] {
  const nearness = (a: T, b: T): number => Math.abs(a.time - time) - Math.abs(b.time - time);
  const pair = [run[next - 1], run[next]].sort(nearness);
  const others = run.slice(Math.max(0, next - MOST_POINTS), next + MOST_POINTS).filter((
    timeSample,
  ) => !pair.includes(timeSample));
  return [...pair, ...others.sort(nearness)].slice(0, MOST_POINTS);
}

/** The slices about a time, in the order in which an interpolation takes them up; none outside a run of them. */
export function momentsAbout<T extends { time: number }>(
  runs: readonly (readonly T[])[],
  time: number,
): T[] {
  for (const run of runs) {
    const same = run.find((timeSample) => isSameTime(timeSample.time, time));
    if (same) return [same];
    const next = run.findIndex((timeSample) => timeSample.time > time);
    if (next > 0) return nearestFirst(run, next, time);
  }
  return [];
}

/** The weight of each node in the polynomial through them all, at `time`. */
export function lagrangeWeights(nodes: readonly number[], time: number): number[] {
  return nodes.map((node, i) =>
    nodes.reduce(
      (weight, other, j) => i === j ? weight : weight * (time - other) / (node - other),
      1,
    )
  );
}
