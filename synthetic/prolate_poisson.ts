/**
 * Poisson's equation in prolate spheroidal coordinates (ξ, η, φ) with a puncture at each focus, where
 * the distances b(ξ ∓ η) to the punctures are smooth (as in Ansorg et al., gr-qc/0404056). The
 * Laplacian separates: with s = (ξ − 1)/(ξ + 1) and u = Σ s^{|m|/2} g_lm(s) Y_lm(η, φ),
 *
 *     (1 − s)² [s g″ + (|m| + 1) g′] − l(l+1) g = [b² (ξ² − η²) Δu]_lm / s^{|m|/2}
 *
 * Each g is (1 − s) times a Chebyshev series, so u vanishes at infinity.
 */
import { inverse } from "ml-matrix";
import { inner, range, tabulate } from "../core/math/arrays.ts";
import { cached } from "../core/math/memo.ts";
import {
  add,
  distance,
  frameAbout,
  scale,
  subtract,
  unit,
  type Vec3,
  vectorAt,
} from "../core/math/vector.ts";
import { gaussGrid } from "../core/sphere/grid.ts";
import { harmonicCount, harmonicIndex, harmonicsAt } from "../core/sphere/harmonics.ts";
import { sphereTransform } from "../core/sphere/transform.ts";
import { distanceTo } from "./conformally_flat.ts";
import {
  chebyshevFit,
  chebyshevNodes,
  chebyshevSlope,
  chebyshevSum,
  chebyshevSurface,
} from "./formula/chebyshev.ts";
import type { Expr } from "./formula/expression.ts";
import { dot, type Exprs, minus, sum } from "./formula/functions.ts";

const SHELLS = 30;
const LMAX = 28;
const MMAX = 6;
const MODES = range(0, LMAX).flatMap((l) =>
  range(-Math.min(l, MMAX), Math.min(l, MMAX)).map((m) => ({ l, m }))
);

/** For each entry of `MODES`, the Chebyshev coefficients of g/(1 − s) in 2s − 1. */
export type ProlateSeries = Float64Array[];

export class ProlatePoisson {
  /** The collocation points, shell by shell. */
  readonly points: Float64Array;
  readonly #foci: readonly [Vec3, Vec3];
  readonly #b: number;
  readonly #frame: readonly Vec3[];
  readonly #grid = gaussGrid(LMAX + 2, 2 * MMAX + 4);
  readonly #s = chebyshevNodes(SHELLS).map((x) => (x + 1) / 2);
  /** b² (ξ² − η²) at each point. */
  readonly #jacobian: Float64Array;
  /** (1 − s) T_k and its two derivatives, by shell and then by k. */
  readonly #basis: Float64Array[][];
  readonly #inverses = new Map<number, Float64Array[]>();

  constructor(plus: Vec3, minus: Vec3) {
    const b = this.#b = distance(plus, minus) / 2;
    const { size, directions } = this.#grid;
    const [e1, e2, axis] = this.#frame = frameAbout(unit(subtract(plus, minus)));
    this.#foci = [plus, minus];
    this.points = new Float64Array(3 * SHELLS * size);
    this.#jacobian = tabulate(SHELLS * size, (p) => {
      const s = this.#s[Math.floor(p / size)];
      const xi = (1 + s) / (1 - s);
      const [x, y, eta] = vectorAt(directions, p % size);
      const across = scale(add(scale(e1, x), e2, y), b * Math.sqrt(xi * xi - 1));
      this.points.set(add(add(minus, across), axis, b * (1 + xi * eta)), 3 * p);
      return b * b * (xi * xi - eta * eta);
    });
    const series = range(0, SHELLS - 1).map((k) => {
      const t = new Float64Array(SHELLS).fill(1, k, k + 1);
      const slope = chebyshevSlope(t);
      return [t, slope, chebyshevSlope(slope)];
    });
    this.#basis = Array.from(this.#s, (s) => {
      const [t, dt, ddt] = range(0, 2).map((d) =>
        tabulate(SHELLS, (k) => 2 ** d * chebyshevSum(series[k][d], 2 * s - 1))
      );
      return [
        t.map((v) => (1 - s) * v),
        dt.map((v, k) => (1 - s) * v - t[k]),
        ddt.map((v, k) => (1 - s) * v - 2 * dt[k]),
      ];
    });
  }

  /** The solution of Δu = source, for a source given at the points. */
  solve(source: Float64Array): ProlateSeries {
    const { size } = this.#grid;
    const weighted = source.map((value, p) => value * this.#jacobian[p]);
    const shells = range(0, SHELLS - 1).map((i) =>
      sphereTransform(this.#grid, LMAX).analyze(weighted.subarray(i * size, (i + 1) * size))
    );
    return MODES.map(({ l, m }) => {
      const side = this.#s.map((s, i) => shells[i][harmonicIndex(l, m)] / s ** (Math.abs(m) / 2));
      return Float64Array.from(this.#inverse(l, Math.abs(m)), (row) => inner(row, side));
    });
  }

  valuesOf(series: ProlateSeries): Float64Array {
    const { size } = this.#grid;
    const values = new Float64Array(SHELLS * size);
    this.#s.forEach((s, i) => {
      const coefficients = new Float64Array(harmonicCount(LMAX));
      MODES.forEach(({ l, m }, k) => {
        coefficients[harmonicIndex(l, m)] = s ** (Math.abs(m) / 2) *
          inner(series[k], this.#basis[i][0]);
      });
      values.set(sphereTransform(this.#grid, LMAX).synthesize(coefficients)[0], i * size);
    });
    return values;
  }

  /** The limit of r u at infinity, where 1 − s = 2b/r. */
  monopoleOf(series: ProlateSeries): number {
    return 2 * this.#b * chebyshevSum(series[0], 1) / Math.sqrt(4 * Math.PI);
  }

  /** u = (1 − s) Σ_m {Re, Im} W^|m| F_m(s, η), where W = √s sin θ e^{iφ} is smooth on the axis. */
  formulaOf(series: ProlateSeries, x: Exprs): Expr {
    const [toPlus, toMinus] = this.#foci.map((focus) => distanceTo(x, focus).over(2 * this.#b));
    const xi = toPlus.plus(toMinus);
    const eta = toMinus.minus(toPlus);
    const s = xi.minus(1).over(xi.plus(1));
    const [wx, wy] = range(0, 1).map((i) =>
      dot(minus(x, this.#foci[0]), this.#frame[i]).over(xi.plus(1).times(this.#b))
    );
    // With x = 1 the harmonics lose their factor sin^m θ, and are polynomials in η.
    const polynomials = Array.from(chebyshevNodes(LMAX + 1), (z) => harmonicsAt(LMAX, [1, 0, z]));
    const part = (m: number): Expr => {
      const modes = MODES.flatMap((mode, k) =>
        mode.m === m ? [{ index: harmonicIndex(mode.l, Math.abs(m)), k }] : []
      );
      const rows = range(0, SHELLS - 1).map((i) =>
        chebyshevFit(
          Float64Array.from(polynomials, (y) =>
            modes.reduce((total, { index, k }) => total + series[k][i] * y[index], 0)),
        )
      );
      return s.times(2).minus(1).apply(chebyshevSurface(`F[${m}]`, rows), eta);
    };
    const terms = [part(0)];
    for (let m = 1, re = wx, im = wy; m <= MMAX; m++) {
      terms.push(re.times(part(m)), im.times(part(-m)));
      [re, im] = [re.times(wx).minus(im.times(wy)), im.times(wx).plus(re.times(wy))];
    }
    return sum(terms).times(s.times(-1).plus(1));
  }

  #inverse(l: number, m: number): Float64Array[] {
    return cached(this.#inverses, harmonicIndex(l, m), () => {
      const rows = this.#basis.map(([g, dg, ddg], i) => {
        const s = this.#s[i];
        return Array.from(
          g,
          (value, k) => (1 - s) ** 2 * (s * ddg[k] + (m + 1) * dg[k]) - l * (l + 1) * value,
        );
      });
      return inverse(rows).to2DArray().map((row) => Float64Array.from(row));
    });
  }
}
