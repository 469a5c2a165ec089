/** The test holes, and ways to compare their results with exact values. */
import { resolvedHorizon } from "../core/analysis/resolution.ts";
import { sumOver } from "../core/math/arrays.ts";
import { cached } from "../core/math/memo.ts";
import { fromAngles, unit, type Vec3 } from "../core/math/vector.ts";
import { kerrImPsi2Hat, kerrRicciHat } from "../core/measures/kerr.ts";
import { listed, type MeasureOptions, type Readings } from "../core/measures/measure.ts";
import { measureAll } from "../core/measures/table.ts";
import { asData } from "../core/plain/plain_slice.ts";
import { gaussLegendre } from "../core/sphere/legendre.ts";
import type { Horizon } from "../core/surface/horizon.ts";
import type { Shape } from "../core/surface/shape.ts";
import { kerr } from "../synthetic/kerr.ts";
import type { Spacetime } from "../synthetic/spacetime.ts";
import { relativeError } from "./check.ts";

/** A mass that is not 1, a spin along no axis and a center on no grid point: symmetry would hide sign errors. */
export const HOLE: { mass: number; axis: Vec3; center: Vec3 } = {
  mass: 1.3,
  axis: unit([0.3, -0.5, 0.8]),
  center: [0.137, -0.213, 0.071],
};
export const BOOST: Vec3 = [0.25, 0.15, -0.2];

export function randomDirection(random: () => number): Vec3 {
  return fromAngles(Math.acos(2 * random() - 1), 2 * Math.PI * random());
}

/** Values by dotted path. One that a method withholds is NaN, which fails any bound. */
export type Values = Record<string, number>;

function numbersOf(readings: Readings): Values {
  return Object.fromEntries(
    Object.entries(readings).map((
      [path, value],
    ) => [path, typeof value === "number" ? value : NaN]),
  );
}

export function valuesOn(horizon: Horizon, options?: MeasureOptions & { quick?: boolean }): Values {
  return numbersOf(measureAll(horizon, options).values);
}

/** The components of the vectors, as `momentum.0` and so on, beside the values. */
export function componentsOn(horizon: Horizon): Values {
  const { values, vectors } = measureAll(horizon);
  const components = Object.entries(vectors).map(([path, vector]) => listed(path, vector));
  return numbersOf(Object.assign(values, ...components));
}

/** A spacetime, measured on its exact horizon with exact derivatives. */
export interface ExactCase {
  name: string;
  spacetime: Spacetime;
  horizon: Horizon;
  values: Values;
}

export function exactCase(
  name: string,
  spacetime: Spacetime,
  shape = spacetime.horizon as Shape,
): ExactCase {
  const horizon = resolvedHorizon(asData(spacetime.slice), shape);
  return { name, spacetime, horizon, values: valuesOn(horizon) };
}

const kerrCases = new Map<string, ExactCase>();

export function kerrCase(spin: number, boosted = false): ExactCase {
  const name = `a/M = ${spin}${boosted ? ", boosted" : ""}`;
  return cached(
    kerrCases,
    name,
    () => exactCase(name, kerr({ ...HOLE, spin, boost: boosted ? BOOST : undefined })),
  );
}

export function atRestAndBoosted(spins: readonly number[]): ExactCase[] {
  return spins.flatMap((spin) => [kerrCase(spin), kerrCase(spin, true)]);
}

/** The error of every exact value whose path matches. It is relative, unless asked otherwise or the value is 0. */
export function errorsOf(
  cases: readonly Pick<ExactCase, "name" | "spacetime" | "values">[],
  paths: RegExp,
  kind: "relative" | "absolute" = "relative",
): [string, number][] {
  return cases.flatMap(({ name, spacetime, values }) =>
    Object.entries(spacetime.exact).filter(([path]) => paths.test(path)).map((
      [path, exact],
    ): [string, number] => [
      `${path}, ${name}`,
      kind === "absolute" || exact === 0
        ? Math.abs(values[path] - exact)
        : relativeError(values[path], exact),
    ])
  );
}

/** μ₂ … μ₁₀ of a Kerr horizon, by quadrature of the closed forms in χ. */
export function kerrMoments(c: number): Values {
  const { nodes, weights } = gaussLegendre(96);
  const moments: Values = {};
  for (let n = 2; n <= 10; n++) {
    const mean = (f: (chi: number) => number): number =>
      sumOver(96, (i) => weights[i] / 2 * f(nodes[i]) ** n);
    moments[`moments.ricci.${n}`] = mean((chi) => 1 - kerrRicciHat(c, chi));
    moments[`moments.imPsi2.${n}`] = n % 2 === 0 ? mean((chi) => kerrImPsi2Hat(c, chi)) : 0;
  }
  return moments;
}
