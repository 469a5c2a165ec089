/** The common horizon of two Brill-Lindquist holes, by a method that shares nothing with the finder. */
import { bisect } from "../core/math/roots.ts";

const STEP = 5e-4;

/** The holes have the masses 1 and `mass`, at z = 0 and z = `distance`. */
interface Pair {
  mass: number;
  distance: number;
}

/**
 * A minimal surface of revolution is a geodesic of the metric (ρψ⁴)²(dz² + dρ²), so its meridian
 * turns at the rate ∂_n ln(ρψ⁴). This gives that rate, and the area per length, at a point where the
 * tangent has the given angle from the z axis.
 */
function rates(z: number, rho: number, angle: number, { mass, distance }: Pair): [number, number] {
  const r1 = Math.sqrt(z * z + rho * rho);
  const r2 = Math.sqrt((z - distance) ** 2 + rho * rho);
  const psi = 1 + 0.5 / r1 + 0.5 * mass / r2;
  const pull1 = 0.5 / (r1 * r1 * r1);
  const pull2 = 0.5 * mass / (r2 * r2 * r2);
  const dz = -pull1 * z - pull2 * (z - distance);
  const dRho = -(pull1 + pull2) * rho;
  const cos = Math.cos(angle);
  const turn = 4 * (cos * dRho - Math.sin(angle) * dz) / psi;
  // On the axis both principal curvatures are equal.
  return [rho < STEP / 4 ? turn / 2 : turn + cos / rho, 2 * Math.PI * rho * psi ** 4];
}

/** From the pole behind the small hole, until the meridian turns away from the axis or nearly meets it. */
function shoot(pole: number, pair: Pair): { open: boolean; area: number } {
  let z = pole;
  let rho = 0;
  let angle = Math.PI / 2;
  let area = 0;
  for (let length = 0; length < 5; length += STEP) {
    const half = STEP / 2;
    const middle = angle + half * rates(z, rho, angle, pair)[0];
    const [turn, growth] = rates(
      z + half * Math.cos(angle),
      rho + half * Math.sin(angle),
      middle,
      pair,
    );
    z += STEP * Math.cos(middle);
    rho += STEP * Math.sin(middle);
    angle += STEP * turn;
    area += STEP * growth;
    if (length > 0.5 && rho < 4 * STEP) break;
    if (z < 0 && rho < 0.1 && Math.abs(angle - 1.5 * Math.PI) > 0.5) break;
  }
  return { open: angle < 1.5 * Math.PI || z > 0, area };
}

/** The area of the outermost surface, whose pole is the last at which the meridian closes; or none. */
export function commonArea(mass: number, distance: number): number | undefined {
  const isOpen = (pole: number): boolean => shoot(pole, { mass, distance }).open;
  const step = 0.004 * Math.sqrt(mass);
  for (let pole = distance + Math.sqrt(mass); pole > distance + 0.4 * mass; pole -= step) {
    if (isOpen(pole)) continue;
    const closing = bisect((z) => isOpen(z) ? 1 : -1, pole, pole + step);
    return shoot(closing, { mass, distance }).area;
  }
  return undefined;
}
