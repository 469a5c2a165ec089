import { range } from "../math/arrays.ts";
import { add, fromAngles, type Vec3 } from "../math/vector.ts";
import { spinSeries } from "../measures/shear_modes.ts";
import { expansion } from "../sphere/harmonics.ts";
import type { HorizonResult, SurfaceRecord } from "./result.ts";

/** A closed mesh of a recorded surface, for drawing. */
export interface SurfaceMesh {
  directions: Vec3[];
  points: Vec3[];
  /** The corners of each face, counter-clockwise from outside. */
  faces: number[][];
}

/** The two poles, and `bands` − 1 rings of 2 · `bands` points between them. */
export function surfaceMesh({ center, radius }: SurfaceRecord, bands: number): SurfaceMesh {
  const around = 2 * bands;
  const step = Math.PI / bands;
  const radiusAt = expansion(Float64Array.from(radius));
  const rings = range(1, bands - 1).flatMap((i) =>
    range(0, around - 1).map((j) => fromAngles(i * step, j * step))
  );
  const directions: Vec3[] = [[0, 0, 1], ...rings, [0, 0, -1]];
  const corner = (i: number, j: number): number =>
    i === 0 ? 0 : i === bands ? directions.length - 1 : 1 + (i - 1) * around + j % around;
  const faces = range(0, bands - 1).flatMap((i) =>
    range(0, around - 1).map((
      j,
    ) => [...new Set([corner(i, j), corner(i + 1, j), corner(i + 1, j + 1), corner(i, j + 1)])])
  );
  return { directions, points: directions.map((n) => add(center, n, radiusAt(n))), faces };
}

/** R, Ψ₂, χ, σ_ab σ^ab and the local flux by direction. The record holds them dimensionless; these have their dimensions again. */
export function surfaceFields(
  { surface, area }: Pick<HorizonResult, "surface" | "area">,
): { name: string; field(direction: Vec3): number }[] {
  const unit = 4 * Math.PI / (area.value ?? NaN);
  const recorded = [
    ["R", surface.ricci, 2 * unit],
    ["RePsi2", surface.rePsi2, unit],
    ["ImPsi2", surface.imPsi2, unit],
    ["chi", surface.chi, 1],
    ["shearSquared", surface.shearSquared, unit],
    ["flux", surface.flux, Math.sqrt(unit)],
  ] as const;
  return recorded.flatMap(([name, coefficients, factor]) => {
    if (!coefficients) return [];
    const dimensionless = expansion(Float64Array.from(coefficients));
    return [{ name, field: (direction: Vec3) => factor * dimensionless(direction) }];
  });
}

/** What integrals over the surface need, in each direction: dA/dΩ, the round angles, the shear and Ψ₀. */
export function integrands(
  { surface, area }: Pick<HorizonResult, "surface" | "area">,
  directions: readonly Vec3[],
): Record<string, number[]> {
  const { density, roundSphere, shear, psi0 } = surface;
  const radius = Math.sqrt((area.value ?? NaN) / (4 * Math.PI));
  const valuesOf = (list: number[]): number[] => directions.map(expansion(Float64Array.from(list)));
  if (!density) return {};
  const areas = { density: valuesOf(density).map((value) => value * radius ** 2) };
  if (!roundSphere || !shear || !psi0) return areas;
  const [x, y, z] = roundSphere.map(valuesOf);
  const theta = z.map((height, p) => Math.atan2(Math.hypot(x[p], y[p]), height));
  const phi = x.map((_, p) => (Math.atan2(y[p], x[p]) + 2 * Math.PI) % (2 * Math.PI));
  const [sigma, weyl] = [shear, psi0].map((modes) =>
    theta.map((angle, p) => spinSeries(modes, angle, phi[p]))
  );
  return {
    ...areas,
    roundTheta: theta,
    roundPhi: phi,
    reShear: sigma.map(([re]) => re / radius),
    imShear: sigma.map(([, im]) => im / radius),
    rePsi0: weyl.map(([re]) => re / radius ** 2),
    imPsi0: weyl.map(([, im]) => -im / radius ** 2),
  };
}
