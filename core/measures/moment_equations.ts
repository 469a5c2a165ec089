/** The equations μ_n = ⟨(Σ x_k b_k(χ))^n⟩ of section IV A, by quadrature in χ. */
import { inner, tabulate } from "../math/arrays.ts";
import { cached } from "../math/memo.ts";
import { newton } from "../math/roots.ts";
import { gaussLegendre, zonalHarmonics } from "../sphere/legendre.ts";

/** Exact for the highest product that occurs, ten factors of degree 9. */
const NODES = 48;
/** A root has a residual below this. */
const SOLVED = 1e-10;

const columns = new Map<number, Float64Array>();

/** Y_l at the nodes. */
function harmonicColumn(l: number): Float64Array {
  return cached(
    columns,
    l,
    () => gaussLegendre(NODES).nodes.map((chi) => zonalHarmonics(l, chi)[l]),
  );
}

export interface MomentProblem {
  /** The degrees l of the unknown coefficients. */
  degrees: readonly number[];
  /** The orders n of the equations, as many as there are unknowns. */
  orders: readonly number[];
  /** The measured μ_n at index n. */
  moments: readonly number[];
}

export interface MomentRoot {
  /** The coefficients x_l of ⟨f⟩ − f = Σ x_l Y_l. */
  coefficients: number[];
  residual: number;
}

/** Newton's method from `start`. The field is divided by √μ₂, which makes the system well conditioned. */
export function solveMoments(
  { degrees, orders, moments }: MomentProblem,
  start: readonly number[],
): MomentRoot | undefined {
  const { weights } = gaussLegendre(NODES);
  const basis = degrees.map(harmonicColumn);
  const scale = Math.sqrt(moments[2]);
  const targets = orders.map((n) => moments[n] / scale ** n);
  const { x, residual } = newton((x) => {
    const field = tabulate(NODES, (i) => basis.reduce((sum, b, k) => sum + x[k] * b[i], 0));
    const weighted = weights.map((weight) => weight / 2);
    let exponent = 0;
    const rows = orders.map((n, row) => {
      for (; exponent < n - 1; exponent++) for (let i = 0; i < NODES; i++) weighted[i] *= field[i];
      // An odd moment may vanish, so it cannot be its own unit.
      const size = Math.max(0.1, Math.abs(targets[row]));
      return {
        residual: (inner(weighted, field) - targets[row]) / size,
        slopes: basis.map((b) => n * inner(weighted, b) / size),
      };
    });
    return { residual: rows.map((row) => row.residual), jacobian: rows.map((row) => row.slopes) };
  }, start.map((value) => value / scale));
  return residual < SOLVED
    ? { coefficients: x.map((value) => value * scale), residual }
    : undefined;
}
