/** What the searches that found nothing mean for the result. */
import { orFault, SamplingError } from "../errors.ts";
import { range } from "../math/arrays.ts";
import { determinant } from "../math/symmetric.ts";
import type { Candidate, DataSlice } from "../data/data_slice.ts";
import { distance } from "../math/vector.ts";
import { SAMPLE } from "../slice/slice.ts";
import { gaussGrid } from "../sphere/grid.ts";
import { positionsOf, radialGap, type Shape, sphereShape } from "../surface/shape.ts";
import { enclosed, isInside } from "./grouping.ts";
import type { Path } from "./path.ts";
import { type Finding, noRoom } from "./search.ts";

/** The undecided search for a larger horizon around this one. */
export function undecidedAround(horizon: Path, findings: readonly Finding[]): Finding | undefined {
  return findings.find(({ kind, group, shape }) => {
    const held = kind === "undecided" ? enclosed(group, horizon.shape).length : 0;
    return held > 0 && (held < group.length || isInside(horizon.shape, shape));
  });
}

function cutByEdge({ position, spacing }: Candidate): Path {
  return noRoom({ position, radius: spacing });
}

/** det γ at the points of a surface, or none where it leaves the data. */
function volumesOn(slice: DataSlice, shape: Shape, rings: number): number[] {
  const grid = gaussGrid(rings);
  const samples = orFault(() => slice.rough().sample(positionsOf(shape, grid), "values"));
  if (samples instanceof SamplingError) return [];
  return range(0, grid.size - 1).map((p) => determinant(samples, p * SAMPLE.size + SAMPLE.metric));
}

/**
 * A peak of det γ at the edge marks a hole if it exceeds the value on a horizon. But where det γ rises
 * outward in every direction, the edge is a compactified infinity.
 */
function marksHole({ height, position }: Candidate, { shape }: Path, slice: DataSlice): boolean {
  if (!(height < Infinity && height > volumesOn(slice, shape, 2)[0])) return false;
  const [near, far] = [0.65, 0.75].map((share) =>
    volumesOn(slice, sphereShape(shape.center, share * distance(position, shape.center)), 3)
  );
  return far.length === 0 || !far.every((volume, p) => volume > near[p]);
}

function isAtSamePlace({ shape: a }: Path, { shape: b }: Path): boolean {
  return radialGap(a)(b.center) < 0 || radialGap(b)(a.center) < 0;
}

/** The searches that failed where a hole may be, one for each place. Without a horizon there is at least one. */
export function unexplained(
  slice: DataSlice,
  findings: readonly Finding[],
  outermost: readonly Path[],
  atEdge: readonly Candidate[],
): Path[] {
  const isBare = (hole: Candidate): boolean =>
    outermost.every(({ shape }) => enclosed([hole], shape).length === 0);
  const isTelling = ({ kind, group, lastC }: Finding): boolean =>
    group.length > 0 && group.every(isBare) &&
    (kind === "undecided" || (group.length === 1 && lastC !== undefined));
  const ranked = findings.toSorted((a, b) =>
    Number(a.kind === "excluded") - Number(b.kind === "excluded") || b.group.length - a.group.length
  );
  const cut = atEdge.filter((peak) =>
    isBare(peak) && outermost.every((horizon) => marksHole(peak, horizon, slice))
  );
  const failures = [
    ...ranked.filter(isTelling),
    ...outermost.flatMap((horizon) => undecidedAround(horizon, findings) ?? [])
      .filter(({ history }) => history.length > 0),
    ...outermost.length > 0 ? cut.map(cutByEdge) : [],
  ];
  if (outermost.length === 0 && failures.length === 0) {
    const tried = ranked.find(({ group, lastC }) => group.length > 0 || lastC !== undefined);
    return [tried ?? cut.map(cutByEdge)[0] ?? ranked[0]];
  }
  return failures.reduce<Path[]>(
    (kept, next) => kept.some((other) => isAtSamePlace(other, next)) ? kept : [...kept, next],
    [],
  );
}
