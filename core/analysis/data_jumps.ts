/** A jump in the data looks like too coarse a grid. Where that is blamed, or a search fails, it is looked for. */
import { JumpError } from "../errors.ts";
import { formatVector } from "../math/vector.ts";
import type { DataSlice, Jump } from "../data/data_slice.ts";
import type { Shape } from "../surface/shape.ts";
import type { HorizonResult, SearchFailure } from "./result.ts";

/** A surface, with the view of the data that it was taken on. */
export interface Placed<T> {
  result: T;
  shape: Shape;
  slice: DataSlice;
}

function describe({ axis, position, size, source }: Jump): string {
  const plane = `${"xyz"[axis]} = ${Number(position[axis].toPrecision(6))}`;
  return `metric${source ? ` in ${source}` : ""} jumps by ${
    Number((100 * size).toPrecision(2))
  }% ` +
    `across ${plane}, at ${formatVector(position)}`;
}

function refusal(jump: Jump, where: string): JumpError {
  return new JumpError(
    `Cannot use the data: the ${describe(jump)}, ${where}. No resolution cures that: a block or ` +
      "a plane of points was written wrongly",
  );
}

/** Refuses data that jump under a horizon, or where none was found. Any other jump is named in the results. */
export function nameJumps(
  horizons: readonly Placed<HorizonResult>[],
  failures: readonly Placed<SearchFailure>[] = [],
): void {
  const interiors = horizons.map(({ shape }) => shape);
  for (const { result, shape, slice } of horizons) {
    const others = result.warnings.filter(({ code }) => code !== "under-resolved");
    const jump = others.length < result.warnings.length && slice.jumpNear?.(shape, interiors);
    if (!jump) continue;
    if (jump.isUnderSurface) throw refusal(jump, "under the horizon");
    const message = `The ${describe(jump)}, just outside the horizon's stencil. A block or a ` +
      "plane of points was written wrongly, and the error estimates are rough";
    result.warnings = [{ code: "data-jump", message }, ...others];
  }
  for (const { result, shape, slice } of failures) {
    const jump = result.status !== "left-the-grid" && slice.jumpNear?.(shape, interiors);
    if (!jump) continue;
    if (horizons.length === 0) throw refusal(jump, "where the search for a horizon failed");
    result.message += `. The ${describe(jump)}`;
  }
}
