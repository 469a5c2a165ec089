/** Seeded binaries with known orbits: geodesics of Schwarzschild that radiate, in a plane that may precess. */
import { range } from "../../core/math/arrays.ts";
import { seededRandom } from "../../core/math/random.ts";
import {
  add,
  cross,
  dot,
  frameAbout,
  norm,
  scale,
  unit,
  type Vec3,
  vec3,
} from "../../core/math/vector.ts";
import type { History } from "../../core/series/history.ts";
import { turned } from "../../core/series/two_body.ts";
import { randomDirection } from "../cases.ts";
import { type PlantedHole, plantedSeries } from "../planted_series.ts";

const KINDS = ["circular", "eccentric", "precessing", "hyperbolic", "zoom-whirl"] as const;

export interface PlantedState {
  separation: number;
  frequency: number;
  /** ∫|Ω| dt */
  phase: number;
  chiEff: number;
  chiP: number;
}

export interface PlantedOrbit {
  name: string;
  histories: History[];
  times: number[];
  referenceTime: number;
  /** Without the drift. */
  holes: { mass: number; spin: number }[];
  stateAt(time: number): PlantedState;
  isWellSampled: boolean;
}

/** r, dr/ds, L and φ in units of the mass, the orbit's own time s, and ∫|Ω| dt. */
type State = number[];
const STEP = 0.5;

/** The start, and for how long it runs. */
function launch(
  kind: typeof KINDS[number],
  between: (lo: number, hi: number) => number,
): [State, number] {
  if (kind === "hyperbolic" || kind === "zoom-whirl") {
    const [r, L, energy] = kind === "hyperbolic"
      ? [60, between(5.5, 9), between(1.01, 1.05)]
      : [between(30, 60), between(4.05, 4.4), 1];
    return [[r, -Math.sqrt(energy ** 2 - (1 - 2 / r) * (1 + (L / r) ** 2)), L, 0, 0, 0], 9 * r];
  }
  const p = between(10, 20);
  const e = kind === "eccentric" ? between(0.02, 0.4) : 0;
  return [[p / (1 - e), 0, p / Math.sqrt(p - 3 - e * e), 0, 0, 0], between(1, 3) * 6 * p ** 1.5];
}

function rungeKutta(slope: (t: number, y: State) => State, t: number, y: State, h: number): State {
  const at = (share: number, k: State): State =>
    slope(t + share * h, y.map((x, i) => x + share * h * k[i]));
  const k1 = slope(t, y);
  const k2 = at(0.5, k1);
  const k3 = at(0.5, k2);
  const k4 = at(1, k3);
  return y.map((x, i) => x + h * (k1[i] + 2 * k2[i] + 2 * k3[i] + k4[i]) / 6);
}

export function plantedOrbit(seed: number): PlantedOrbit {
  const random = seededRandom(seed);
  const between = (lo: number, hi: number): number => lo + (hi - lo) * random();
  const kind = KINDS[seed % KINDS.length];
  const [start, duration] = launch(kind, between);
  const total = 2 ** between(-1, 1);
  const q = random() < 0.2 ? 1 : between(0.2, 0.9);
  const masses = [1, q].map((share) => total * share / (1 + q));
  const chis = masses.map(() => scale(randomDirection(random), between(0, 0.8)));
  const [x, , z] = frameAbout(randomDirection(random));
  const [tilt, precession] = kind === "precessing"
    ? [between(0.05, 0.5), between(0.03, 0.12) / start[0] ** 1.5]
    : [0, 0];
  // Punctures start from rest, and gain their speed in this time.
  const settling = random() < 0.5 ? between(1.5, 5) : 0;
  const pace = (t: number): number => settling ? 1 - Math.exp(-t / settling) : 1;

  const frameOf = ([r, , L, phi, s]: State): { n: Vec3; omega: Vec3 } => {
    const normal = turned(turned(z, x, tilt), z, precession * s);
    const n = turned(turned(x, z, precession * s), normal, phi);
    const whole = add(scale(normal, L / r ** 2), z, precession);
    return { n, omega: add(whole, n, -dot(whole, n)) };
  };
  const loss = kind === "zoom-whirl" ? 0 : 1.5 * q / (1 + q) ** 2;
  const slope = (t: number, y: State): State => {
    const [r, speed, L] = y;
    const force = -1 / r ** 2 + L * L / r ** 3 - 3 * L * L / r ** 4;
    const rate = precession ? norm(frameOf(y).omega) : L / r ** 2;
    return [speed, force, -loss * L / r ** 4, L / r ** 2, 1, rate].map((part) => part * pace(t));
  };
  const path = [start];
  while (path.length * STEP < duration) {
    path.push(rungeKutta(slope, (path.length - 1) * STEP, path[path.length - 1], STEP));
  }
  const exactAt = (time: number): State => {
    const k = Math.min(path.length - 1, Math.floor(time / total / STEP));
    return rungeKutta(slope, k * STEP, path[k], time / total - k * STEP);
  };
  const spinsAt = (y: State): Vec3[] => chis.map((chi) => turned(chi, z, precession * y[4]));

  // The slices to a turn, at the orbit's fastest.
  const density = random() < 0.6 ? 14 * 4 ** random() : 0.7 * 20 ** random();
  const fastest = Math.max(...path.map(([r, , L]) => L / r ** 2));
  const step = Math.min(duration / 2.5, 2 * Math.PI / fastest / density);
  const jitter = random() < 0.5 ? 0.6 : 0;
  const times = range(0, Math.floor(duration / step - 0.5)).map((k) =>
    k && total * step * (k + jitter * (random() - 0.5))
  );
  const end = times[times.length - 1];

  const error = 10 ** between(-7, -3.5);
  const noise = (): number => error * between(-0.4, 0.4);
  const hasVelocity = random() < 0.4;
  const drifts = range(1, 4).map(() => (random() < 0.5 ? -1 : 1) * 10 ** between(-5, -2.5));
  const power = between(0.7, 2);
  const origin = vec3(() => between(-1, 1));
  const holesAt = (time: number): PlantedHole[] => {
    const y = exactAt(time);
    const { n, omega } = frameOf(y);
    const motion = scale(add(scale(cross(omega, n), y[0] - 1), n, y[1]), pace(time / total));
    return spinsAt(y).map((chi, k) => {
      const drifted = (value: number, j: number): number =>
        value * (1 + drifts[j] * (time / end) ** power + noise());
      const [mass, spin] = [drifted(masses[k], k), drifted(norm(chi), k + 2)];
      const arm = (k ? -1 : q) / (1 + q);
      return {
        area: 8 * Math.PI * mass ** 2 * (1 + Math.sqrt(1 - spin ** 2)),
        spin: spin * mass ** 2,
        axis: unit(chi),
        center: add(add(origin, n, arm * total * (y[0] - 1)), vec3(noise), mass),
        velocity: hasVelocity ? add(scale(motion, arm), vec3(noise)) : undefined,
        error,
      };
    });
  };
  const draw = random();
  return {
    name: `seed ${seed} (${kind}, ${density.toPrecision(2)} slices to a turn)`,
    histories: plantedSeries(times, holesAt),
    times,
    referenceTime: draw < 0.1 ? 0 : draw < 0.3 ? times[1] * random() : end * random(),
    holes: masses.map((mass, k) => ({ mass, spin: norm(chis[k]) })),
    isWellSampled: density >= 14,
    stateAt(time) {
      const y = exactAt(time);
      const { omega } = frameOf(y);
      const [along, across] = [dot, (a: Vec3, b: Vec3) => norm(cross(a, b))].map((part) =>
        spinsAt(y).map((chi) => part(chi, unit(omega)))
      );
      return {
        separation: total * (y[0] - 1),
        frequency: norm(omega) * pace(time / total) / total,
        phase: y[5],
        chiEff: (along[0] + q * along[1]) / (1 + q),
        chiP: Math.max(across[0], q * (4 * q + 3) / (4 + 3 * q) * across[1]),
      };
    },
  };
}
