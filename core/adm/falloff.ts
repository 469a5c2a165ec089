/**
 * The charges at infinity. Their integrals are the ADM quantities only if γ_ij tends to δ_ij faster than
 * r^−½, so this measures what γ_ij tends to, and how fast.
 */
import { euclideanNorm, scaled } from "../math/arrays.ts";
import {
  type ChargeName,
  conformalFactorOf,
  gapBetween,
  type IntegralName,
  type SphereCharges,
  type VectorEstimate,
} from "./charges.ts";
import { type AtRadius, limitOf } from "./limit.ts";

/** The weights of the quadratic terms in the errors; `validate --filter totals` calibrates them. */
const OF_SHEAR = 2;
const OF_FLUX = 0.25;
/** In J they cancel by parity, but for the offset of the spheres' center. This is it, in masses. */
const LEVER = 0.25;

/** `spheres` go inward. Those at the `edge` of the data only test the extrapolation. */
export function chargesAtInfinity(
  spheres: readonly SphereCharges[],
  edge: readonly SphereCharges[],
  mass: number,
): Record<ChargeName, VectorEstimate> {
  const limit = (name: IntegralName): VectorEstimate => {
    const of = (sphere: SphereCharges): AtRadius => ({ radius: sphere.radius, ...sphere[name] });
    return limitOf(spheres.map(of), edge.map(of));
  };
  // The quadratic terms tend to 0 where the fields fall as 1/r. What is left of them is no charge.
  const shear = OF_SHEAR * Math.abs(limit("shearEnergy").value[0]);
  const flux = OF_FLUX * Math.abs(limit("quadraticFlux").value[0]);
  const energy = limit("energy");
  const ofEnergy = energy.error + shear;

  // Where γ_ij tends to ψ⁴ δ_ij, the flux is ψ² P. In J the lever arm cancels that factor.
  const metric = limit("metric");
  const psi = conformalFactorOf(metric.value);
  const anisotropy = 2 * gapBetween(metric.value, Float64Array.of(psi, 0, 0, psi, 0, psi)) / psi;
  // A mass δE near the outermost sphere changes ψ² inside it by δE/r.
  const ofScale = 2 * metric.error / (Math.sqrt(3) * psi) +
    ofEnergy / (psi ** 2 * spheres[0].radius);
  const momentum = limit("momentum");
  const angular = limit("angularMomentum");
  const ofMomentum = momentum.error + euclideanNorm(momentum.value) * (ofScale + anisotropy);
  return {
    energy: { value: energy.value, error: ofEnergy },
    momentum: { value: scaled(momentum.value, psi ** -2), error: ofMomentum / psi ** 2 + flux },
    angularMomentum: {
      value: angular.value,
      error: angular.error + euclideanNorm(angular.value) * anisotropy + LEVER * mass * flux,
    },
  };
}
