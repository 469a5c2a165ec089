/**
 * Killing transport (Dreyer et al., gr-qc/0206008; paper, section II A): the vector that returns to
 * itself around a loop is carried along the meridians over the whole surface.
 */
import { EigenvalueDecomposition } from "ml-matrix";
import { minimumBy, range } from "../math/arrays.ts";
import { AXISYMMETRY, declareCheck, declareSpin, NO_FLOOR } from "./declaration.ts";
import { gaussStep, STAGES } from "./gauss_step.ts";
import { cached, memoize } from "../math/memo.ts";
import { ringGrid, type SphereGrid } from "../sphere/grid.ts";
import { spread } from "../surface/calculus.ts";
import type { Horizon } from "../surface/horizon.ts";
import { adaptedFrame } from "./curvature_landmarks.ts";
import { isInapplicable, type Measure, noValues } from "./measure.ts";
import { type AdaptedGeometry, adaptedGeometry, transportMatrices } from "./transport_equation.ts";
import { changeOfSpin } from "./typical_changes.ts";

/** A circle of adapted latitude, with the solution that it singles out. */
interface Loop {
  theta: number;
  /** The real eigenvalue of the monodromy nearest to 1, and the argument of the other two. */
  eigenvalue: number;
  angle: number;
  /** How far the other two lie from it. */
  separation: number;
  /** (Φ₁, Φ₂, L) at each φ of the grid. */
  solution: Float64Array[];
}

/**
 * The equator comes first. Around it the three eigenvalues coincide at a/M = 0.9656, and then
 * another latitude serves.
 */
const LATITUDES = [Math.PI / 2, 1.2, 0.9];

const stageGrids = memoize((_grid: SphereGrid) => new Map<string, SphereGrid>());

/** The grid's rings on either side of a latitude, each list running away from it. */
function ringsFrom(grid: SphereGrid, theta: number): number[][] {
  const rings = range(0, grid.nTheta - 1);
  return [
    rings.filter((i) => grid.theta[i] < theta).reverse(),
    rings.filter((i) => grid.theta[i] >= theta),
  ];
}

function transportAround(geometry: AdaptedGeometry, theta: number): Loop {
  const { grid } = geometry;
  const { nPhi } = grid;
  const step = 2 * Math.PI / nPhi;
  // Each stage falls on a copy of the grid's ring that is turned by a part of the step.
  const matrices = new Float64Array(36 * nPhi);
  STAGES.forEach((stage, i) => {
    const ring = cached(
      stageGrids(grid),
      `loop ${theta} ${i}`,
      () => ringGrid(Float64Array.of(theta), nPhi, { phase: stage * step }),
    );
    matrices.set(transportMatrices(geometry, ring, "phi"), 9 * nPhi * i);
  });
  const orbit = (start: ArrayLike<number>): Float64Array[] => {
    const y = Float64Array.from(start);
    const path = [y.slice()];
    for (let j = 0; j < nPhi; j++) {
      gaussStep(y, step, matrices, { first: 9 * j, stride: 9 * nPhi });
      path.push(y.slice());
    }
    return path;
  };
  const columns = range(0, 2).map((k) => orbit(range(0, 2).map((i) => Number(i === k)))[nPhi]);
  const monodromy = range(0, 2).map((i) => columns.map((column) => column[i]));
  if (!monodromy.flat().every(Number.isFinite)) {
    return { theta, eigenvalue: NaN, angle: NaN, separation: 0, solution: [] };
  }
  const { realEigenvalues: re, imaginaryEigenvalues: im, eigenvectorMatrix } =
    new EigenvalueDecomposition(monodromy);
  const best = minimumBy(range(0, 2).filter((k) => im[k] === 0), (k) => Math.abs(re[k] - 1));
  const gap = (k: number): number => Math.hypot(re[k] - re[best], im[k]);
  const other = minimumBy(range(0, 2).filter((k) => k !== best), gap);
  return {
    theta,
    eigenvalue: re[best],
    angle: Math.abs(Math.atan2(im[other], re[other])),
    separation: gap(other),
    solution: orbit(eigenvectorMatrix.getColumn(best)),
  };
}

/** J[Φ], with Φ scaled by ∮ R L² dA = 8π/3, which gives a Killing field the period 2π. */
function spinFrom(horizon: Horizon, geometry: AdaptedGeometry, loop: Loop): number {
  const { grid, metric: [q11, q12, q22], omega, ricciHat } = geometry;
  let spin = 0;
  let normalisation = 0;
  ringsFrom(grid, loop.theta).forEach((rings, side) => {
    const ends = [loop.theta, ...rings.map((i) => grid.theta[i])];
    const stages = cached(stageGrids(grid), `meridians ${loop.theta} ${side}`, () => {
      const angles = rings.flatMap((_, n) =>
        STAGES.map((c) => ends[n] + c * (ends[n + 1] - ends[n]))
      );
      return ringGrid(Float64Array.from(angles), grid.nPhi);
    });
    const matrices = transportMatrices(geometry, stages, "theta");
    const stride = 9 * grid.nPhi;
    for (let j = 0; j < grid.nPhi; j++) {
      const y = loop.solution[j].slice();
      for (let n = 0; n < rings.length; n++) {
        gaussStep(y, ends[n + 1] - ends[n], matrices, { first: 4 * n * stride + 9 * j, stride });
        const p = rings[n] * grid.nPhi + j;
        const root = Math.sqrt(q11[p] * q22[p] - q12[p] ** 2);
        const up1 = q22[p] * y[0] - q12[p] * y[1];
        const up2 = q11[p] * y[1] - q12[p] * y[0];
        spin += grid.weights[p] * (omega[0][p] * up1 + omega[1][p] * up2) / root;
        normalisation += grid.weights[p] * root * 2 * ricciHat[p] * y[2] ** 2;
      }
    }
  });
  // ∮ R L² dA is conserved for a true Killing field, and can turn negative far from one.
  return Math.abs(spin) * horizon.area / (32 * Math.PI ** 2) *
    Math.sqrt(8 * Math.PI / 3 / normalisation);
}

const PATHS = ["spin.killingTransport", "diagnostics.loopEigenvalue", "diagnostics.loopAngle"];

export const killingTransportSpin: Measure = {
  quick: false,
  quantities: [
    declareSpin("killingTransport", {
      label: "Killing transport",
      note: "assumes axisymmetry",
      failsWith: AXISYMMETRY,
      typicalChange: (disturbance) =>
        Math.hypot(changeOfSpin(disturbance), disturbance.size * disturbance.mean.ricci),
    }),
    declareCheck(PATHS[1], {
      label: "loop eigenvalue",
      note: "1 on an axisymmetric surface",
      typicalChange: NO_FLOOR,
    }),
    declareCheck(PATHS[2], {
      label: "loop angle",
      note: "the other two eigenvalues are exp(±i·angle)",
      typicalChange: NO_FLOOR,
    }),
  ],
  measure(horizon) {
    const frame = adaptedFrame(horizon);
    const { noise } = horizon;
    if (isInapplicable(frame)) return noValues(PATHS, frame);
    const geometry = adaptedGeometry(horizon, frame.coordinates);
    const loops = [transportAround(geometry, LATITUDES[0])];
    // A small separation is natural on a nearly round surface, and an accident on any other.
    if (loops[0].separation < Math.min(0.3, spread(horizon, horizon.ricciHat))) {
      loops.push(...LATITUDES.slice(1).map((theta) => transportAround(geometry, theta)));
    }
    const loop = minimumBy(loops, ({ separation }) => -separation);
    if (!(loop.separation > 10 * noise.ricci)) {
      return noValues(PATHS, { reason: "no loop singles out one Killing field above the noise" });
    }
    const spin = Math.abs(loop.eigenvalue - 1) < 0.5 ? spinFrom(horizon, geometry, loop) : NaN;
    return {
      values: {
        [PATHS[0]]: Number.isFinite(spin)
          ? spin
          : { reason: "the surface is too far from axisymmetry" },
        [PATHS[1]]: loop.eigenvalue,
        [PATHS[2]]: loop.angle,
      },
    };
  },
};
