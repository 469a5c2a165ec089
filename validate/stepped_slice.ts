/** A horizon's rates by a small step of the ADM equations each way. This shares no formula with the measures. */
import { converge } from "../core/finder/newton.ts";
import { sumOver, tabulate } from "../core/math/arrays.ts";
import { bisect } from "../core/math/roots.ts";
import { contract, PAIRS, SYM } from "../core/math/symmetric.ts";
import { add, dot, scale, subtract, type Vec3, vectorAt } from "../core/math/vector.ts";
import { totalSpin } from "../core/measures/approximate_killing_spin.ts";
import { christodoulouMass } from "../core/measures/area.ts";
import { type KillingMode, killingModes } from "../core/measures/killing_modes.ts";
import { christoffelAlong, SliceCurvature } from "../core/slice/curvature.ts";
import { SAMPLE, type Slice } from "../core/slice/slice.ts";
import { buildHorizon, type Horizon } from "../core/surface/horizon.ts";
import { centroid, lmaxOf, meanRadius, radialGap, shapeFromRadius } from "../core/surface/shape.ts";
import type { Spacetime } from "../synthetic/spacetime.ts";

/** α = 0.4 + 0.1 sin(k·x + 0.3), and a shift that is linear in x. `length` is their scale. */
export class PlantedGauge {
  readonly wave: Vec3;
  readonly #length: number;

  constructor(length = 1) {
    this.wave = scale([1.1, -0.7, 0.9], 1 / length);
    this.#length = length;
  }

  phaseAt(x: Vec3): number {
    return dot(this.wave, x) + 0.3;
  }

  shiftAt([x, y, z]: Vec3): Vec3 {
    return add([0.05, -0.11, 0.07], [y, z - x, x], 0.1 / this.#length);
  }

  on<S extends Spacetime>(spacetime: S): S {
    const fields: Slice["fields"] = {
      lapse: (x) =>
        tabulate(x.length / 3, (p) => 0.4 + 0.1 * Math.sin(this.phaseAt(vectorAt(x, p)))),
      shift: (x) => tabulate(x.length, (k) => this.shiftAt(vectorAt(x, Math.floor(k / 3)))[k % 3]),
    };
    return { ...spacetime, slice: { ...spacetime.slice, fields } };
  }
}

/** With no shift, ∂_t γ_ij = −2α K_ij and ∂_t K_ij = −D_i D_j α + α (R_ij + K K_ij − 2 K_ik K^k_j). */
function stepped(slice: Slice, gauge: PlantedGauge, time: number): Slice {
  const curvature = new SliceCurvature();
  const [raised, christoffel] = [new Float64Array(3), new Float64Array(6)];
  const { wave } = gauge;
  const sample: Slice["sample"] = (points) => {
    const now = slice.sample(points, "curvature");
    const next = now.slice();
    for (let p = 0, at = 0; at < now.length; p++, at += SAMPLE.size) {
      const phase = gauge.phaseAt(vectorAt(points, p));
      const [wobble, slope] = [0.1 * Math.sin(phase), scale(wave, 0.1 * Math.cos(phase))];
      const k = (i: number, j: number): number => now[at + SAMPLE.k + SYM[3 * i + j]];
      curvature.update(now, at);
      contract(curvature.inverse, 0, Float64Array.from(slope), raised);
      christoffelAlong(now, at, raised, christoffel);
      PAIRS.forEach(([i, j], c) => {
        const square = sumOver(
          9,
          (ab) => k(i, ab % 3) * curvature.inverse[SYM[ab]] * k(Math.floor(ab / 3), j),
        );
        next[at + SAMPLE.metric + c] -= 2 * time * (0.4 + wobble) * k(i, j);
        next[at + SAMPLE.k + c] += time * (wobble * wave[i] * wave[j] + christoffel[c] +
          (0.4 + wobble) * (curvature.ricci[c] + curvature.traceOfK * k(i, j) - 2 * square));
        for (let d = 0; d < 3; d++) {
          next[at + SAMPLE.dMetric + 6 * d + c] -= 2 * time *
            (slope[d] * k(i, j) + (0.4 + wobble) * now[at + SAMPLE.dK + 6 * d + c]);
        }
      });
    }
    return next;
  };
  return { sample };
}

/** The shift only moves the labels: a point that was at x is at x − β t. */
export function ratesByStep(
  slice: Slice,
  gauge: PlantedGauge,
  horizon: Horizon,
): Record<"area" | "spin" | "mass", number> & { velocity: Vec3 } {
  const time = 1e-4;
  const [later, earlier] = [time, -time].map((step) => {
    const other = stepped(slice, gauge, step);
    const { shape } = converge(other, horizon.shape, lmaxOf(horizon.shape));
    const moved = { ...buildHorizon(other, shape, horizon), noise: { ricci: 0, imPsi2: 0 } };
    const spin = totalSpin(killingModes(moved) as KillingMode[]);
    const gap = radialGap(shape);
    const labelled = shapeFromRadius(shape.center, (n) =>
      bisect(
        (r) => {
          const x = add(shape.center, n, r);
          return gap(add(x, gauge.shiftAt(x), step));
        },
        0,
        4 * meanRadius(shape),
      ), lmaxOf(shape));
    return {
      area: moved.area,
      spin,
      mass: christodoulouMass(moved.area, spin),
      center: centroid(labelled),
    };
  });
  const [area, spin, mass] = (["area", "spin", "mass"] as const).map((name) =>
    (later[name] - earlier[name]) / (2 * time)
  );
  return { area, spin, mass, velocity: scale(subtract(later.center, earlier.center), 0.5 / time) };
}
