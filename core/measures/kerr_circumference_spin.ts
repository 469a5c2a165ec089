import { sumOver, tabulate } from "../math/arrays.ts";
import { add, fromAngles, type Vec3 } from "../math/vector.ts";
import type { Horizon } from "../surface/horizon.ts";
import { adaptedFrame, ricciHatAt } from "./curvature_landmarks.ts";
import { geometryAt, metricProduct } from "./interpolated_geometry.ts";
import { cHatFromSquare, declareKerr, kerrReadings } from "./kerr.ts";
import { isInapplicable, type Measure, type Reading } from "./measure.ts";
import { spreadOf, throughSquare } from "./typical_changes.ts";

const STEP = 1e-3;

/** The angle at which f has its maximum, by Newton's method from a nearby one; NaN without one. */
function crest(f: (theta: number) => number, start: number): number {
  let theta = start;
  for (let iteration = 0; iteration < 30 && Math.abs(theta - Math.PI / 2) < 1.2; iteration++) {
    const below = f(theta - STEP);
    const here = f(theta);
    const above = f(theta + STEP);
    const slope = (above - below) / (2 * STEP);
    const bend = (above - 2 * here + below) / STEP ** 2;
    const step = slope / Math.max(-bend, Math.abs(slope) / 0.15);
    theta += step;
    if (Math.abs(step) < 1e-5) return theta;
  }
  return NaN;
}

/** The derivative at point j of the trigonometric interpolant of an even number of values. */
function periodicSlope(values: Float64Array, j: number): number {
  const n = values.length;
  return sumOver(
    n,
    (k) => k === j ? 0 : values[k] * (-1) ** (j - k) / (2 * Math.tan(Math.PI * (j - k) / n)),
  );
}

/** The proper length over R_A of the curve along which R is greatest on each adapted meridian. */
function equatorLength(horizon: Horizon): Reading {
  const frame = adaptedFrame(horizon);
  if (isInapplicable(frame)) return frame;
  const noRidge = { reason: "the maximum of R forms no closed ridge around the surface" };
  if (!frame.oblate) return noRidge;
  const { coordinates } = frame;
  const ricci = ricciHatAt(horizon);
  const count = horizon.grid.nPhi;
  const phi = (j: number): number => 2 * Math.PI * j / count;
  let last = Math.PI / 2;
  const ridge = tabulate(
    count,
    (j) => last = crest((theta) => ricci(coordinates.toOriginal(fromAngles(theta, phi(j)))), last),
  );
  if (!ridge.every((theta, j) => Math.abs(theta - ridge[(j + 1) % count]) < phi(1))) return noRidge;
  return phi(1) * sumOver(count, (j) => {
    const direction = fromAngles(ridge[j], phi(j));
    const alongPhi: Vec3 = [-direction[1], direction[0], 0];
    const velocity = add(
      alongPhi,
      fromAngles(ridge[j] + Math.PI / 2, phi(j)),
      periodicSlope(ridge, j),
    );
    const tangent = coordinates.pushForward(direction, velocity);
    const geometry = geometryAt(horizon)(coordinates.toOriginal(direction));
    return Math.sqrt(metricProduct(geometry, tangent, tangent));
  });
}

/** The Kerr hole with the same area and the same equator, L = 4πM = 2π R_A √(1 + ĉ²) (section III). */
export const kerrCircumferenceSpin: Measure = {
  quick: false,
  quantities: declareKerr("kerrCircumference", {
    label: "Kerr, equator",
    note: "assumes Kerr",
    // The ridge of R follows every ripple, which lengthens it in every run alike.
    typicalChange: throughSquare((disturbance) =>
      4 * disturbance.mean.density +
      10 * ((disturbance.pointwise.ricci / spreadOf("ricci", disturbance)) ** 2 || 0)
    ),
  }),
  measure(horizon) {
    const length = equatorLength(horizon);
    const c = isInapplicable(length)
      ? length
      : cHatFromSquare((length / (2 * Math.PI)) ** 2 - 1, "the equator's length");
    return { values: kerrReadings("kerrCircumference", horizon.area, c) };
  },
};
