/** How the measures converge with the resolution of the surface. */
import { equiangularGrid, gaussGrid, type SphereGrid } from "../core/sphere/grid.ts";
import type { Slice } from "../core/slice/slice.ts";
import { buildHorizon } from "../core/surface/horizon.ts";
import { type Shape, withLmax } from "../core/surface/shape.ts";
import { onGrid } from "../synthetic/spacetime.ts";
import { errorsOf, HOLE, kerrCase, type Values, valuesOn } from "./cases.ts";
import { type Check, lowest, relativeError, worst } from "./check.ts";

/** The paper's 480, 1104 and 4900 points (section VI A). */
const PAPER_GRIDS = [15, 23, 49];

function measuredOn(
  spin: number,
  grid: SphereGrid,
  lmax: number,
  slice: Slice = kerrCase(spin).spacetime.slice,
): Values {
  return valuesOn(
    buildHorizon(slice, withLmax(kerrCase(spin).spacetime.horizon as Shape, lmax), { grid, lmax }),
  );
}

function onPaperGrid(nTheta: number, slice?: Slice): Values {
  return measuredOn(0.28, equiangularGrid(nTheta, 2 * (nTheta + 1)), 10, slice);
}

export const spectralChecks: Check[] = [
  {
    name: "spectral: errors fall exponentially with lmax",
    what: "the least gain in digits for four more degrees, at a/M = 0.9",
    bound: { least: 1.3 },
    why:
      "the pole of R̂ at χ = i/ĉ allows 2.2 digits, less a power of l; a fixed order would gain ever less",
    measure() {
      const x = [4, 8, 12, 16];
      const { spacetime } = kerrCase(0.9);
      const runs = x.map((lmax) => measuredOn(0.9, gaussGrid(1.5 * lmax + 2), lmax));
      const curves = [
        "area",
        "moments.ricci.2",
        "spin.conformal",
        "spin.killingTransport",
        "spin.kerrExtremum",
      ].map((label) => ({
        label,
        x,
        y: runs.map((values) =>
          Math.max(1e-16, relativeError(values[label], spacetime.exact[label]))
        ),
      }));
      const gains = curves.flatMap(({ label, y }) =>
        x.slice(1).flatMap((lmax, k) =>
          y[k + 1] > 1e-13 && y[k] > 0
            ? [[`${label} at ${lmax}`, Math.log10(y[k] / y[k + 1])] as const]
            : []
        )
      );
      return { ...lowest(gains), plot: { x: "lmax", y: "relative error", curves } };
    },
  },
  {
    name: "spectral: the paper's 480 points with lmax = 10 give the area and μ₂",
    what: "the largest relative error at its spin, a/M = 0.28",
    bound: { most: 1e-9 },
    why: "the rule is exact to degree 15, and R̂² falls by a factor of 14 for each degree",
    measure: () =>
      worst(
        errorsOf(
          [{ ...kerrCase(0.28), values: onPaperGrid(PAPER_GRIDS[0]) }],
          /^(area|moments|spin\.kerr\w+Moment)/,
        ),
      ),
  },
  {
    name: "spectral: on its 1104 and 4900 points every spin is exact, Killing transport too",
    what: "the largest relative error",
    bound: { most: 1e-8 },
    why:
      "only lmax = 10 limits them, where the paper's finite differences converge at second order",
    measure: () =>
      worst(
        errorsOf(
          PAPER_GRIDS.slice(1).map((n) => ({
            ...kerrCase(0.28),
            name: `${n} rings`,
            values: onPaperGrid(n),
          })),
          /^spin/,
        ),
      ),
  },
  {
    name: "spectral: on a Cartesian grid ψ̂₀ hardly depends on the surface's points",
    what: "its largest relative change among the paper's three grids, at the spacing 0.035 M",
    bound: { most: 0.15 },
    why: "it is the stencil's error there, and 480 points sample that to some per cent",
    measure() {
      const slice = onGrid(kerrCase(0.28).spacetime, 0.035 * HOLE.mass);
      const values = PAPER_GRIDS.map((n) => onPaperGrid(n, slice)["isolation.psi0"]);
      return Math.max(...values) / Math.min(...values) - 1;
    },
  },
];
