/** The numbers by which a paper names a binary. All depend on the simulation's coordinates. */
import type { Quantity } from "../../quantity.ts";
import { add, cross, dot, norm, scale, type Vec3 } from "../../math/vector.ts";
import type { Inapplicable } from "../../measures/measure.ts";
import type { Merger } from "../births.ts";
import { formatTime, type History } from "../history.ts";
import { isSameTime, quantityOf } from "../polynomials.ts";
import { type Hole, holeAt, holeOn, known } from "./holes.ts";
import {
  NO_MOTION,
  orbitCount,
  orbitsToMerger,
  pairSamplesOf,
  type Rotation,
  rotationAt,
  stretchesOf,
} from "./orbit.ts";
import type { PairSample } from "./turns.ts";
import { settlingValue, swingAt } from "./unseen.ts";

export interface Binary {
  time: number;
  /** Of the centers. */
  separation: Quantity;
  /** |Ω|, an angular frequency. */
  orbitalFrequency: Quantity;
  /** Ω. Null where the holes do not measurably turn. */
  orbitalFrequencyVector: Vec3 | null;
  vectorErrors: { orbitalFrequencyVector?: number };
  chiEff: Quantity;
  chiP: Quantity;
  /** From the first slice with both holes to the last, whatever `time` is. */
  orbits: Quantity;
  /** Until the common horizon forms: from the first slice with both holes, and from `time`. */
  orbitsToMerger: { fromStart: Quantity; fromReferenceTime: Quantity };
  /** What limits the meaning of these numbers, in sentences. */
  notes: string[];
}

const IN_COORDINATES =
  "These depend on the coordinates, as do the spins' directions; the masses and J/M² do not.";
const UNSETTLED = "At t = 0 the gauge has yet to settle. Quote a later time with --reference-time.";
const TWO_SLICES = "only two slices show both black holes here, and an error estimate needs three";

/** A hole's m and χ = J/m², with errors that are NaN where they are unknown. */
interface Body {
  mass: number;
  massError: number;
  chi: Vec3;
  chiError: number;
}

function bodyOf({ mass, dimensionlessSpinVector: chi, vectorErrors }: Hole): Body[] {
  if (mass.value === null || !chi) return [];
  const chiError = vectorErrors.dimensionlessSpinVector ?? NaN;
  return [{ mass: mass.value, massError: mass.error ?? NaN, chi, chiError }];
}

/**
 * χ_eff = (m₁χ₁ + m₂χ₂)·L̂/(m₁ + m₂) and χ_p = max(|χ₁ × L̂|, q(4q + 3)/(4 + 3q) |χ₂ × L̂|), with
 * q = m₂/m₁ ≤ 1. The errors are bounds: each adds what the spins, the axis and q can do.
 */
function effectiveSpins(
  holes: readonly Hole[],
  axis: Rotation["axis"],
): Pick<Binary, "chiEff" | "chiP"> {
  const bodies = holes.flatMap(bodyOf).sort((a, b) => b.mass - a.mass);
  if (!axis || bodies.length < 2) {
    const reason = axis
      ? "a hole has no spin vector on these slices"
      : "the holes do not measurably turn about each other, so the orbit has no plane";
    return { chiEff: { value: null, reason }, chiP: { value: null, reason } };
  }
  const q = bodies[1].mass / bodies[0].mass;
  const qError = q * (bodies[0].massError / bodies[0].mass + bodies[1].massError / bodies[1].mass);
  const tilt = Math.min(2, axis.error);
  const partsOf = (chi: Vec3, chiError: number) => {
    const along = dot(chi, axis.value);
    const across = norm(cross(chi, axis.value));
    return {
      along,
      across,
      alongError: chiError + across * tilt + Math.abs(along) * tilt ** 2 / 2,
      acrossError: chiError + Math.abs(along) * tilt + across * tilt ** 2 / 2,
    };
  };
  const [one, two] = bodies.map(({ chi, chiError }) => partsOf(chi, chiError));
  // Both spins share the axis, so its tilt acts on their weighted mean.
  const mean = partsOf(
    scale(add(bodies[0].chi, bodies[1].chi, q), 1 / (1 + q)),
    (bodies[0].chiError + q * bodies[1].chiError) / (1 + q),
  );
  const weight = q * (4 * q + 3) / (4 + 3 * q);
  // The weight's slope in q is at most 8/7.
  const lesser = {
    value: weight * two.across,
    error: weight * two.acrossError + 8 / 7 * qError * two.across,
  };
  const chiP = Math.max(one.across, lesser.value);
  return {
    chiEff: quantityOf({
      value: [mean.along],
      error: mean.alongError + Math.abs(one.along - two.along) * qError / (1 + q) ** 2,
    }),
    chiP: quantityOf({
      value: [chiP],
      error: Math.max(one.across + one.acrossError, lesser.value + lesser.error) - chiP,
    }),
  };
}

/** At a time, by default on the first slice with both holes. */
export function binaryOf(
  holes: readonly History[],
  referenceTime?: number,
  merger?: Merger,
): Binary | Inapplicable {
  if (holes.length !== 2) {
    return { reason: `the series has ${holes.length} hole${holes.length === 1 ? "" : "s"}` };
  }
  const pairSamples = pairSamplesOf(holes);
  if (pairSamples.length === 0) return { reason: "no slice has both holes" };
  const asked = referenceTime ?? pairSamples[0].time;
  const on = pairSamples.find((pairSample) => isSameTime(pairSample.time, asked));
  const time = on?.time ?? asked;
  const after = on ?? pairSamples.find((pairSample) => pairSample.time > time);
  if (!after || (!on && after === pairSamples[0])) {
    const [from, to] = [pairSamples[0], pairSamples[pairSamples.length - 1]].map((end) => end.time);
    return {
      reason:
        `the holes are a pair from t = ${formatTime(from)} to ${formatTime(to)}, and not at ` +
        `t = ${formatTime(time)}`,
    };
  }
  const stretch = stretchesOf(pairSamples).find((run) => run.includes(after)) as PairSample[];
  const isInside = stretch[0].time <= time;
  const none = { value: null, reason: after.gap ?? pairSamples[1]?.gap ?? NO_MOTION };
  const distances = stretch.map(({ time, separation, error }) => ({
    time,
    value: [separation],
    error,
  }));
  const separation = (): Quantity => {
    const { value, error } = settlingValue(distances, time, after.mass);
    return quantityOf({ value, error: error + swingAt(stretch, time) * value[0] });
  };
  const rotation = isInside && rotationAt(stretch, stretch.indexOf(after), time);
  const quoted = holes.map((hole, k) =>
    referenceTime === undefined ? holeOn(hole, after.timeSamples[k]) : holeAt(hole, time)
  );
  const { chiEff, chiP } = rotation
    ? effectiveSpins(quoted, rotation.axis)
    : { chiEff: none, chiP: none };
  const certain = (quantity: Quantity): Quantity =>
    quantity.value !== null && quantity.error === null && after.error >= 0
      ? { value: null, reason: TWO_SLICES }
      : quantity;
  const orbitalFrequency = rotation ? certain(quantityOf(rotation.frequency)) : none;
  const axis = rotation ? rotation.axis : undefined;
  const omega = axis && orbitalFrequency.value
    ? {
      value: scale(axis.value, orbitalFrequency.value),
      error: (orbitalFrequency.error ?? NaN) + orbitalFrequency.value * Math.min(2, axis.error),
    }
    : undefined;
  return {
    time,
    separation: isInside ? certain(separation()) : none,
    orbitalFrequency,
    orbitalFrequencyVector: omega?.value ?? null,
    vectorErrors: { orbitalFrequencyVector: known(omega?.error) },
    chiEff: certain(chiEff),
    chiP: certain(chiP),
    orbits: orbitCount(pairSamples),
    orbitsToMerger: {
      fromStart: orbitsToMerger(pairSamples, pairSamples[0].time, merger?.time),
      fromReferenceTime: certain(orbitsToMerger(pairSamples, time, merger?.time)),
    },
    notes: time === 0 ? [IN_COORDINATES, UNSETTLED] : [IN_COORDINATES],
  };
}
