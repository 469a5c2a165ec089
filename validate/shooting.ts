/** The common horizon of two Brill-Lindquist holes, by a method that shares nothing with the finder. */
import { bisect } from "../core/math/roots.ts";

const STEP = 5e-4;

/** z, ρ, the tangent's angle from the z axis, and the area so far. */
type State = readonly [number, number, number, number];

/**
 * A minimal surface of revolution is a geodesic of the metric (ρψ⁴)²(dz² + dρ²), so its meridian
 * turns at the rate ∂_n ln(ρψ⁴). The holes have the masses 1 and `mass`, at z = 0 and z = `distance`.
 */
function rates([z, rho, angle]: State, mass: number, distance: number): State {
  let psi = 1, dz = 0, dRho = 0;
  for (const [m, at] of [[1, 0], [mass, distance]]) {
    const r = Math.hypot(z - at, rho);
    psi += m / (2 * r), dz -= m * (z - at) / (2 * r ** 3), dRho -= m * rho / (2 * r ** 3);
  }
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)], pull = 4 * (cos * dRho - sin * dz) / psi;
  // On the axis both principal curvatures are equal.
  return [cos, sin, rho < STEP / 4 ? pull / 2 : pull + cos / rho, 2 * Math.PI * rho * psi ** 4];
}

/** From the pole behind the small hole, until the meridian turns away from the axis or nearly meets it. */
function shoot(pole: number, mass: number, distance: number): { open: boolean; area: number } {
  const moved = (state: State, rate: State, step: number): State =>
    state.map((x, i) => x + step * rate[i]) as unknown as State;
  let state: State = [pole, 0, Math.PI / 2, 0];
  for (let length = 0; length < 4; length += STEP) {
    const middle = moved(state, rates(state, mass, distance), STEP / 2);
    state = moved(state, rates(middle, mass, distance), STEP);
    if (length > 0.5 && state[1] < 4 * STEP) break;
    if (state[0] < 0 && state[1] < 0.1 && Math.abs(state[2] - 1.5 * Math.PI) > 0.5) break;
  }
  return { open: state[2] < 1.5 * Math.PI, area: state[3] };
}

/** The area of the outermost surface, whose pole is the last at which the meridian closes. */
export function commonArea(mass: number, distance: number): number {
  let outer = distance + 0.4, inner = outer;
  while (inner > distance && shoot(inner, mass, distance).open) outer = inner, inner -= 0.005;
  const pole = bisect((z) => shoot(z, mass, distance).open ? 1 : -1, inner, outer);
  return shoot(pole, mass, distance).area;
}
