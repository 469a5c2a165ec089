/**
 * Whether a horizon's values may be interpolated between two slices. The values cannot decide that:
 * on slices that are a period apart an oscillation looks constant. So the motion decides.
 */
import { add, distance, scale, subtract } from "../../math/vector.ts";
import type { History, TimeSample } from "../history.ts";

/** Fewer give a single term of the error of interpolation, which may vanish by chance. */
const LEAST_SLICES = 4;
/** A tide has two periods to an orbit, and each needs four slices. */
const SLICES_TO_AN_ORBIT = 8;
/** M Ω of a binary peaks below this, at the merger. */
const FASTEST_ORBIT = 0.3;
/** A center that strays by less than this many masses shows the gauge, and no orbit. */
const LEAST_STRAY = 0.5;

function massOf(history: History, timeSample: TimeSample): number {
  return history.values("irreducibleMass", [timeSample])[0];
}

/** The largest of Kepler's frequencies √(M/d³) with any other black hole on a slice. */
function orbitalFrequency(own: History, timeSample: TimeSample, all: readonly History[]): number {
  const frequencies = all.flatMap((history) => {
    const other = history.timeSamples.find(({ step }) => step === timeSample.step);
    // A common horizon does not orbit those inside it.
    if (history === own || history.unstable || other?.inner !== timeSample.inner) return [];
    const mass = massOf(own, timeSample) + massOf(history, other);
    const separation = distance(timeSample.center, other.center);
    return Math.min(Math.sqrt(mass / separation ** 3), FASTEST_ORBIT / mass);
  });
  return Math.max(0, ...frequencies);
}

/** A companion without a horizon shows in velocities that do not lead from one center to the next. */
function straysBetween(own: History, a: TimeSample, b: TimeSample): boolean {
  if (!a.velocity || !b.velocity) return false;
  const path = scale(add(a.velocity, b.velocity), (b.time - a.time) / 2);
  const moved = subtract(b.place, a.place);
  const allowed = Math.max(LEAST_STRAY * massOf(own, a), distance(a.place, b.place) / 4);
  return distance(path, moved) > allowed;
}

/** `about` is in the order of `samplesAbout`, and `all` has every horizon of the run. */
export function whyNotBetween(
  own: History,
  about: readonly TimeSample[],
  all: readonly History[],
): string | undefined {
  if (about.length < LEAST_SLICES) {
    return `the error of that needs ${LEAST_SLICES} slices in a row, and there are ${about.length}`;
  }
  const [a, b] = about;
  const frequency = Math.max(orbitalFrequency(own, a, all), orbitalFrequency(own, b, all));
  const period = 2 * Math.PI / frequency;
  if (SLICES_TO_AN_ORBIT * Math.abs(b.time - a.time) > period) {
    return `an orbit takes about ${
      Number(period.toPrecision(2))
    }, and needs ${SLICES_TO_AN_ORBIT} slices`;
  }
  return straysBetween(own, a, b) ? "its velocities show a motion that the slices miss" : undefined;
}
