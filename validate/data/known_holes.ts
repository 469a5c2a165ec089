/** Comparisons with a Kerr hole that a code has written. */
import { valueAt } from "../../core/analysis/paths.ts";
import type { HorizonResult } from "../../core/analysis/result.ts";
import { distance, norm, type Vec3 } from "../../core/math/vector.ts";
import { withCatalog } from "../../io/catalog/catalog.ts";
import { describe } from "../../run/info.ts";
import { relativeError } from "../check.ts";

export interface KnownHole {
  mass: number;
  spin: Vec3;
  center: Vec3;
}

export function areaOf({ mass, spin }: Omit<KnownHole, "center">): number {
  return 8 * Math.PI * (mass ** 2 + Math.sqrt(mass ** 4 - norm(spin) ** 2));
}

/** Each error with its tolerance. Without spin, that of J is absolute. */
export function errorsAgainst(
  horizon: HorizonResult,
  hole: KnownHole,
  most: { area: number; spin: number },
): [string, number, number][] {
  const spin = norm(hole.spin);
  const unit = spin || 1;
  return [
    ["area", relativeError(valueAt(horizon, "area"), areaOf(hole)), most.area],
    ["J", Math.abs(valueAt(horizon, "spin.approximateKilling") - spin) / unit, most.spin],
    ["spin vector", distance(horizon.spinVector ?? [NaN, NaN, NaN], hole.spin) / unit, 3e-4],
    ["center", distance(horizon.center, hole.center), 3e-4],
  ];
}

/** The code, the variables and the reflections that `info` names. */
export async function describedAs(path: string): Promise<string> {
  const { code, analysis, symmetry } = await withCatalog([path], describe);
  return [
    code,
    analysis.possible ? analysis.variables : "none",
    symmetry.flatMap(({ names }) => names),
  ].join("; ");
}
