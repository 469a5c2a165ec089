/** The fields that a result keeps of its surface, for plots and for the user's own integrals. */
import { largestMagnitude, scaled, tabulate } from "../math/arrays.ts";
import { cross, dot, vec3 } from "../math/vector.ts";
import { symmetryAxis } from "../measures/axisymmetric_multipoles.ts";
import { framedSphere, type SphereMap } from "../measures/canonical_sphere.ts";
import { vacuumMotion } from "../measures/displacement.ts";
import { isInapplicable, type MeasureOptions } from "../measures/measure.ts";
import { shearInDyad, spinModes } from "../measures/shear_modes.ts";
import { localFlux } from "../measures/vacuum_rates.ts";
import { withDegree } from "../sphere/harmonics.ts";
import { sphereTransform } from "../sphere/transform.ts";
import { arealRadius, transformOf } from "../surface/calculus.ts";
import type { Horizon } from "../surface/horizon.ts";
import type { ComplexField } from "../surface/weyl.ts";
import type { SurfaceRecord } from "./result.ts";

/** The highest degree that is kept. */
const KEPT_LMAX = 16;

/** Seven digits of the largest. */
function rounded(coefficients: Float64Array): number[] {
  const place = 10 ** Math.ceil(-Math.log10(1e-7 * largestMagnitude(coefficients) || 1));
  return Array.from(coefficients, (c) => Math.round(c * place) / place || 0);
}

/** The map to the round sphere, and the fields of spin weight −2 on that. */
function onRoundSphere(horizon: Horizon, sphere: SphereMap, lmax: number): Partial<SurfaceRecord> {
  const { grid, psi: [psi0] } = horizon;
  const whole = transformOf(horizon);
  const maps = sphere.directions.map((n) => whole.analyze(n));
  const jets = maps.map((n) => whole.synthesize(n, 1));
  const roundArea = tabulate(grid.size, (p) => {
    const [n, n1, n2] = [0, 1, 2].map((part) => vec3((i) => jets[i][part][p]));
    return grid.weights[p] * dot(n, cross(n1, n2));
  });
  const modes = (tensor: ComplexField, unit: number): Record<"re" | "im", number[]> => {
    const { re, im } = spinModes(tensor, scaled(roundArea, unit), sphere, lmax);
    const both = rounded(Float64Array.of(...re, ...im));
    return { re: both.slice(0, re.length), im: both.slice(re.length) };
  };
  const radius = arealRadius(horizon);
  return {
    roundSphere: maps.map((n) => rounded(withDegree(n, lmax))),
    shear: modes(shearInDyad(horizon), radius),
    psi0: modes(psi0, radius ** 2),
  };
}

export function recordedFields(horizon: Horizon, options: MeasureOptions): Partial<SurfaceRecord> {
  const lmax = Math.min(horizon.lmax, KEPT_LMAX);
  const transform = sphereTransform(horizon.grid, lmax);
  const expand = (field: Float64Array, unit = 1): number[] =>
    Array.from(transform.analyze(field), (c) => Math.round(c * unit * 1e8) / 1e8 || 0);
  const expandSmall = (field: Float64Array, unit: number): number[] =>
    rounded(scaled(transform.analyze(field), unit));
  const [axis, motion] = [symmetryAxis(horizon), vacuumMotion(horizon)];
  const [sphere, radius] = [framedSphere(horizon, options), arealRadius(horizon)];
  return {
    ricci: expand(horizon.ricciHat),
    rePsi2: expand(horizon.psi[2].re, radius ** 2),
    imPsi2: expand(horizon.imPsi2Hat),
    ...!isInapplicable(axis) && { chi: expand(axis.chi) },
    shearSquared: expandSmall(horizon.shearSquared, radius ** 2),
    ...!isInapplicable(motion) && { flux: expandSmall(localFlux(horizon, motion), radius) },
    density: expand(horizon.density, radius ** -2),
    ...!isInapplicable(sphere) && onRoundSphere(horizon, sphere, lmax),
  };
}
