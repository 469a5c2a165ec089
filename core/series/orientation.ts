/** The axes to which a horizon's multipoles refer, and where they change in a series. */
import { valueAt } from "../analysis/paths.ts";
import type { HorizonResult } from "../analysis/result.ts";
import { AXES, type Axes, dot, frameAbout, norm, unit, type Vec3 } from "../math/vector.ts";

export interface Orientation {
  /** Of the general multipoles. */
  frame?: Axes;
  /** Of the axisymmetric ones. */
  axis?: Vec3;
}

/** The grid's own error gives a sphere an axis, but no multipole beyond its error estimate. */
function isSpherical({ multipoles }: HorizonResult): boolean {
  const { I = [], L = [] } = multipoles?.axisymmetric ?? {};
  const all = [...I.slice(2), ...L.slice(1)];
  return all.length > 0 &&
    all.every((one) => one.value !== null && Math.abs(one.value) <= 2 * (one.error ?? 0));
}

/**
 * Older results record neither. Their frame followed any spin vector that was not 0, and the part of χ
 * with l = 1, in the order y, z, x, points along their axis. A round surface has no adapted spin.
 */
export function orientationOf(horizon: HorizonResult): Orientation {
  const { multipoles, symmetryAxis, spinVector = [0, 0, 0], surface: { chi } } = horizon;
  const frame = multipoles?.general?.frame;
  if (frame || !Number.isFinite(valueAt(horizon, "multipoles.general.I.2.0"))) {
    return { frame, axis: isSpherical(horizon) ? undefined : symmetryAxis };
  }
  const spins = norm(spinVector) > 0;
  const hasAxis = chi && (spins || Number.isFinite(valueAt(horizon, "spin.adapted")));
  return {
    frame: spins ? frameAbout(unit(spinVector)) : AXES,
    axis: hasAxis ? unit([chi[3], chi[1], chi[2]]) : symmetryAxis,
  };
}

/** In degrees: a frame that turns by more between two slices has jumped. */
export const FRAME_JUMP = 30;
/** The same where it passes from one convention to another, which is a jump however dense the slices. */
const CONVENTION_JUMP = 1;
/** Where two Killing fields change places the axis jumps by a right angle, and this is half of it. */
export const AXIS_JUMP = 45;

function degreesBetween(a: Vec3, b: Vec3): number {
  return Math.acos(Math.max(-1, Math.min(1, dot(a, b)))) * 180 / Math.PI;
}

/** The largest angle between like axes, in degrees. */
export function turnBetween(a: Axes, b: Axes): number {
  return Math.max(...a.map((axis, k) => degreesBetween(axis, b[k])));
}

/** Where x leans toward the coordinate x, y has no part along that. */
function conventionOf([, y, z]: Axes): string {
  if (z.every((part, i) => part === AXES[2][i])) return "coordinates";
  return Math.abs(y[0]) < 1e-9 ? "spin and x" : "spin and y";
}

function continuesFrame(a: Axes, b: Axes): boolean {
  return turnBetween(a, b) < (conventionOf(a) === conventionOf(b) ? FRAME_JUMP : CONVENTION_JUMP);
}

/**
 * A number for each slice, which stays while each value continues the last, and comes back if one
 * continues an earlier stretch. A slice without a value changes nothing.
 */
function epochsBy<T>(
  values: readonly (T | undefined)[],
  continues: (a: T, b: T) => boolean,
): number[] {
  const latest: T[] = [];
  let epoch = 0;
  return values.map((value) => {
    if (value === undefined) return epoch;
    if (latest.length > 0 && !continues(latest[epoch], value)) {
      const earlier = latest.findIndex((last) => continues(last, value));
      epoch = earlier < 0 ? latest.length : earlier;
    }
    latest[epoch] = value;
    return epoch;
  });
}

export function frameEpochs(slices: readonly Orientation[]): number[] {
  return epochsBy(slices.map(({ frame }) => frame), continuesFrame);
}

/** As an `arrow`, the axis also changes where it is reversed. */
export function axisEpochs(slices: readonly Orientation[], as: "line" | "arrow"): number[] {
  return epochsBy(slices.map(({ axis }) => axis), (a, b) => {
    const angle = degreesBetween(a, b);
    return angle < AXIS_JUMP || (as === "line" && angle > 180 - AXIS_JUMP);
  });
}

/** The values at a path belong on one curve only where these numbers agree. */
export function epochsOf(slices: readonly Orientation[], path: string): number[] {
  if (/^(multipoles\.general\.[IL]|shearModes)\./.test(path)) return frameEpochs(slices);
  const degree = path.match(/^multipoles\.axisymmetric\.\w\.(\d+)$/)?.[1];
  if (degree) return axisEpochs(slices, Number(degree) % 2 === 0 ? "line" : "arrow");
  const usesAxis = path === "spin.killingTransport" || path === "spin.adapted";
  return usesAxis ? axisEpochs(slices, "line") : slices.map(() => 0);
}
