/** Kerr in quasi-isotropic coordinates. The lapse vanishes on the horizon, so γ_ij and K_ij are given. */
import { sphereShape } from "../core/surface/shape.ts";
import { analyticSlice } from "./formula/analytic_slice.ts";
import { crossInto, dot, minus, symmetric } from "./formula/functions.ts";
import { kerrHole, kerrInvariants, type KerrParameters } from "./kerr.ts";
import { boxAround, type Spacetime } from "./spacetime.ts";

/**
 * With the Boyer-Lindquist r = ρ + M + (M² − a²)/4ρ, d² = Δ, and w = axis × x = ρ² sin²θ dφ:
 *
 *     γ = (Σ/ρ²) δ + a² (Σ + 2Mr) w w/(Σρ⁴)
 *     K_ρφ = M a sin²θ [3r⁴ + 2a²r² − a⁴ − a²(r² − a²) sin²θ]/(ρ Σ √(BΣ))
 *     K_θφ = −2 M a³ r d cos θ sin³θ/(Σ √(BΣ)),        B = (r² + a²)² − a² d² sin²θ
 *     α = d √(Σ/B),   β^φ = −2Mar/B
 */
export function kerrIsotropic(parameters: Omit<KerrParameters, "boost"> = {}): Spacetime {
  const hole = kerrHole(parameters);
  const { mass, axis, center } = hole;
  const a = hole.spin * mass;
  const a2 = a * a;
  const horizonRadius = Math.sqrt(mass * mass - a2) / 2;
  const slice = analyticSlice((x) => {
    const offset = minus(x, center);
    const rho2 = dot(offset, offset);
    const rho = rho2.sqrt();
    const n = offset.map((part) => part.over(rho));
    const w = crossInto(axis, offset);
    const cos = dot(n, axis);
    const sin2 = cos.times(cos, -1).plus(1);
    const image = rho.pow(-1).times(horizonRadius ** 2);
    const r = rho.plus(image).plus(mass);
    const d = rho.minus(image);
    const r2 = r.pow(2);
    const sigma = r2.plus(cos.times(cos, a2));
    const b = r2.plus(a2).pow(2).minus(d.times(d, sin2, a2));
    const twist = sigma.plus(r.times(2 * mass)).times(a2).over(sigma.times(rho2, rho2));
    const common = sigma.times(b.times(sigma).sqrt(), rho2, rho).pow(-1).times(mass * a);
    const radial = r2.times(r2.times(3).plus(2 * a2)).minus(a2 * a2).minus(
      r2.minus(a2).times(sin2, a2),
    );
    const polar = r.times(d, cos, 2 * a2);
    const v = n.map((part, i) =>
      radial.times(part).minus(polar.times(cos.times(part).minus(axis[i]))).times(common)
    );
    return {
      metric: symmetric((i, j, delta) =>
        sigma.over(rho2).times(delta).plus(twist.times(w[i], w[j]))
      ),
      k: symmetric((i, j) => v[i].times(w[j]).plus(v[j].times(w[i]))),
      fields: {
        lapse: [d.times(sigma.over(b).sqrt())],
        shift: w.map((part) => part.times(r.over(b), -2 * mass * a)),
      },
    };
  });
  const horizon = sphereShape(center, horizonRadius);
  return { slice, box: boxAround(horizon), horizon, exact: kerrInvariants(hole) };
}
