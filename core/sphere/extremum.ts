import { add, frameAbout, unit, type Vec3 } from "../math/vector.ts";

/** Step of the differences: their error moves the position by 1e-8 and the value by its square. */
const STEP = 3e-4;

/**
 * Climbs from `start` to a local maximum of a smooth function on the sphere. Newton's method is
 * applied along each principal direction of the Hessian, so that a level ridge does no harm.
 */
export function localMaximum(
  f: (n: Vec3) => number,
  start: Vec3,
): { direction: Vec3; value: number } {
  let direction = start;
  let value = f(start);
  for (let iteration = 0; iteration < 30; iteration++) {
    const [e1, e2] = frameAbout(direction);
    const from = direction;
    const moved = (a: number, b: number): Vec3 => unit(add(add(from, e1, a), e2, b));
    const [east, west, north, south, diagonal] = [[1, 0], [-1, 0], [0, 1], [0, -1], [1, 1]]
      .map(([a, b]) => f(moved(a * STEP, b * STEP)) - value);
    const g1 = (east - west) / (2 * STEP);
    const g2 = (north - south) / (2 * STEP);
    const h11 = (east + west) / STEP ** 2;
    const h22 = (north + south) / STEP ** 2;
    const h12 = (diagonal - east - north) / STEP ** 2;
    const angle = Math.atan2(2 * h12, h11 - h22) / 2;
    let a = 0;
    let b = 0;
    for (const turn of [angle, angle + Math.PI / 2]) {
      const c = Math.cos(turn);
      const s = Math.sin(turn);
      const slope = c * g1 + s * g2;
      const bend = c * c * h11 + 2 * c * s * h12 + s * s * h22;
      const floor = Math.max(1e-3 * Math.abs(h11 + h22), Math.abs(slope) / 0.2, Number.MIN_VALUE);
      a += c * slope / Math.max(-bend, floor);
      b += s * slope / Math.max(-bend, floor);
    }
    const before = value;
    for (let length = 1; length > 0.01 && value === before; length /= 3) {
      const trial = moved(length * a, length * b);
      const trialValue = f(trial);
      if (trialValue > value) [direction, value] = [trial, trialValue];
    }
    if (value - before <= 1e-14 * Math.abs(value)) break;
  }
  return { direction, value };
}
