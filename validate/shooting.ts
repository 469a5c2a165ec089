/** Common horizons of Brill-Lindquist holes on a line, by a method that shares nothing with the finder. */
import { bisect } from "../core/math/roots.ts";

const STEP = 5e-4;

/** Lists of these are in the order of z, and the largest mass is about 1. */
export interface OnAxis {
  mass: number;
  z: number;
}

/**
 * A minimal surface of revolution is a geodesic of the metric (ρψ⁴)²(dz² + dρ²), so its meridian
 * turns at the rate ∂_n ln(ρψ⁴). This gives that rate, and the area per length, at a point where the
 * tangent has the given angle from the z axis.
 */
function rates(z: number, rho: number, angle: number, holes: readonly OnAxis[]): [number, number] {
  let psi = 1;
  let dz = 0;
  let dRho = 0;
  for (let k = 0; k < holes.length; k++) {
    const hole = holes[k];
    const r = Math.sqrt((z - hole.z) * (z - hole.z) + rho * rho);
    const pull = 0.5 * hole.mass / (r * r * r);
    psi += 0.5 * hole.mass / r, dz -= pull * (z - hole.z), dRho -= pull * rho;
  }
  const cos = Math.cos(angle);
  const turn = 4 * (cos * dRho - Math.sin(angle) * dz) / psi;
  // On the axis both principal curvatures are equal.
  return [rho < STEP / 4 ? turn / 2 : turn + cos / rho, 2 * Math.PI * rho * psi ** 4];
}

/** From a pole, until the meridian nearly meets the axis, or turns away from it below the lowest hole. */
function shoot(
  pole: number,
  holes: readonly OnAxis[],
  { z: bottom, mass }: OnAxis,
): { open: boolean; area: number; z: number; rho: number } {
  let z = pole;
  let rho = 0;
  let angle = Math.PI / 2;
  let area = 0;
  for (let length = 0; length < 7; length += STEP) {
    const half = STEP / 2;
    const middle = angle + half * rates(z, rho, angle, holes)[0];
    const [turn, growth] = rates(
      z + half * Math.cos(angle),
      rho + half * Math.sin(angle),
      middle,
      holes,
    );
    z += STEP * Math.cos(middle);
    rho += STEP * Math.sin(middle);
    angle += STEP * turn;
    area += STEP * growth;
    if (length > 0.05 && rho < 4 * STEP) break;
    if (z < bottom && rho < 0.1 * mass && Math.abs(angle - 1.5 * Math.PI) > 0.5) break;
  }
  return { open: angle < 1.5 * Math.PI || z > bottom, area, z, rho };
}

/**
 * The area of the outermost surface around the holes `first` to `last` and no others, or none. Its pole
 * is the last at which the meridian closes. With several small holes it closes only in a narrow range of poles, which a
 * finer scan finds if it is told about where.
 */
export function areaAround(
  holes: readonly OnAxis[],
  first: number,
  last: number,
  near?: number,
): number | undefined {
  const [{ z: bottom }, { mass, z: top }] = [holes[first], holes[last]];
  const isOpen = (pole: number): boolean => shoot(pole, holes, holes[first]).open;
  const own = holes.slice(first, last + 1);
  const total = own.reduce((sum, hole) => sum + hole.mass, 0);
  const step = (near ? 1e-4 : 0.004) * Math.sqrt(mass * total);
  const reach = own.map((hole) => hole.z + (hole.z < top ? 0.7 : 1) * Math.sqrt(hole.mass * total));
  const lowest = near ? near - 50 * step : top + 0.1 * mass;
  const highest = near
    ? near + 150 * step
    : Math.min(Math.max(...reach), holes[last + 1]?.z ?? Infinity);
  for (let pole = highest - step, was = false; pole > lowest; pole -= step) {
    const wasOpen = was;
    was = isOpen(pole);
    if (was || !wasOpen) continue;
    const { area, z, rho } = shoot(
      bisect((at) => isOpen(at) ? 1 : -1, pole, pole + step),
      holes,
      holes[first],
    );
    if (rho < 10 * STEP && z < bottom && z > (holes[first - 1]?.z ?? -Infinity)) return area;
  }
  return undefined;
}

/** Of the masses 1 and `mass`. */
export function commonArea(mass: number, distance: number): number | undefined {
  return areaAround([{ mass: 1, z: 0 }, { mass, z: distance }], 0, 1);
}
