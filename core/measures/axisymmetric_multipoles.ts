import { combine, minimumBy, range, scaled } from "../math/arrays.ts";
import { memoize } from "../math/memo.ts";
import { unit } from "../math/vector.ts";
import { zonalHarmonics } from "../sphere/legendre.ts";
import { isRound, spinNoise, spread } from "../surface/calculus.ts";
import type { Horizon } from "../surface/horizon.ts";
import { dipoleOf, totalSpin } from "./approximate_killing_spin.ts";
import { christodoulouMass } from "./area.ts";
import { type Declaration, declareFamily, type Member } from "./declaration.ts";
import { type KillingMode, killingModes } from "./killing_modes.ts";
import { type Inapplicable, isInapplicable, listed, type Measure, noValues } from "./measure.ts";
import type { Warning } from "../warnings.ts";
import { changeOfMultipole } from "./typical_changes.ts";

export const MULTIPOLE_LMAX = 8;

/** Above this λ₁, the best Killing field has a shear of some per cent. */
const ASYMMETRIC = 1e-3;
/** The spin counts as off the axis when the axis carries less than this share: beyond 8°. */
const ALIGNED = 0.99;

/**
 * The invariant coordinate χ of section IV, from the best Killing field, with its J ≥ 0. Where
 * several fields are equally good within the noise, it is their combination of greatest J. Without
 * spin, χ rises along the nearest positive coordinate axis.
 */
export const symmetryAxis = memoize((horizon: Horizon): KillingMode | Inapplicable => {
  const modes = killingModes(horizon);
  if (isInapplicable(modes)) return modes;
  // √λ is the size of a shear, which is uncertain by about as much as R̂ is; round-off limits λ itself.
  const [best] = modes;
  const uncertainty = Math.max(horizon.noise.ricci, 1e-7);
  const tied = modes.filter((mode) =>
    Math.sqrt(mode.eigenvalue) < Math.sqrt(best.eigenvalue) + uncertainty
  );
  const spin = totalSpin(tied);
  if (spin > spinNoise(horizon)) {
    const chi = combine(tied.map((mode) => mode.chi), tied.map((mode) => mode.spin / spin));
    return { ...best, chi: scaled(chi, 1 / (Math.sqrt(3) * spread(horizon, chi))), spin };
  }
  const nearest = minimumBy(dipoleOf(horizon, best.chi), (component) => -Math.abs(component));
  return { ...best, chi: scaled(best.chi, Math.sign(nearest)), spin: Math.abs(best.spin) };
});

function symmetryWarnings(horizon: Horizon, axis: KillingMode, spin: number): Warning[] {
  const warnings: Warning[] = [];
  if (axis.eigenvalue > Math.max(ASYMMETRIC, horizon.noise.ricci ** 2)) {
    warnings.push({
      code: "not-axisymmetric",
      message:
        `The surface has no axis of symmetry (λ₁ = ${axis.eigenvalue.toPrecision(2)}): Killing ` +
        "transport, the moment system and the axisymmetric multipoles are only approximate",
    });
  }
  if (spin > 10 * spinNoise(horizon) && axis.spin < ALIGNED * spin) {
    const degrees = Math.round(Math.acos(axis.spin / spin) * 180 / Math.PI);
    warnings.push({
      code: "spin-off-axis",
      message: `The spin does not lie along the shape's axis but ${degrees}° from it: Killing ` +
        "transport, the adapted spin and the axisymmetric multipoles see only the part along the " +
        `axis, ${axis.spin.toPrecision(3)} of ${spin.toPrecision(3)}`,
    });
  }
  return warnings;
}

const PATH = "multipoles.axisymmetric";

/** M_l = √(4π/(2l+1)) M R_A^l I_l/2π (Ashtekar et al., gr-qc/0401114). */
function massMultipole(l: number, area: number, mass: number, iL: number): number {
  return mass * iL * (area / (4 * Math.PI)) ** (l / 2) / Math.sqrt(Math.PI * (2 * l + 1));
}

/** J_l = √(4π/(2l+1)) R_A^(l+1) L_l/4π */
function currentMultipole(l: number, area: number, lL: number): number {
  return lL * (area / (4 * Math.PI)) ** ((l + 1) / 2) / Math.sqrt(4 * Math.PI * (2 * l + 1));
}

function byDegree(name: string, member: (l: number) => Member): Declaration[] {
  return declareFamily(
    {
      path: `${PATH}.${name}`,
      label: `${name}_l`,
      isList: true,
      section: "axisymmetric",
    },
    range(0, MULTIPOLE_LMAX),
    member,
  );
}

/** I_l = ¼ ∮ R Y_l(χ) dA and L_l = −∮ Im Ψ₂ Y_l(χ) dA (paper, section IV), and both with dimensions. */
export const axisymmetricMultipoles: Measure = {
  quick: true,
  quantities: [
    ...(["I", "L"] as const).flatMap((name) =>
      byDegree(name, () => ({ dimension: 0, typicalChange: changeOfMultipole(name) }))
    ),
    ...byDegree(
      "M",
      (l) => ({
        dimension: l + 1,
        formula: {
          inputs: ["area", "mass", `${PATH}.I.${l}`],
          value: (area, mass, moment) => massMultipole(l, area, mass, moment),
        },
      }),
    ),
    ...byDegree(
      "J",
      (l) => ({
        dimension: l + 1,
        formula: {
          inputs: ["area", `${PATH}.L.${l}`],
          value: (area, moment) => currentMultipole(l, area, moment),
        },
      }),
    ),
  ],
  measure(horizon) {
    const axis = symmetryAxis(horizon);
    const degrees = range(0, MULTIPOLE_LMAX);
    if (isInapplicable(axis)) {
      return noValues(
        [..."ILMJ"].flatMap((name) => degrees.map((l) => `${PATH}.${name}.${l}`)),
        axis,
      );
    }
    const I = degrees.map(() => 0);
    const L = [...I];
    const { ricci, psi, dA, area } = horizon;
    for (let p = 0; p < dA.length; p++) {
      const y = zonalHarmonics(MULTIPOLE_LMAX, axis.chi[p]);
      for (let l = 0; l <= MULTIPOLE_LMAX; l++) {
        I[l] += ricci[p] * y[l] * dA[p] / 4;
        L[l] -= psi[2].im[p] * y[l] * dA[p];
      }
    }
    const spin = totalSpin(killingModes(horizon) as KillingMode[]);
    const mass = christodoulouMass(horizon.area, spin);
    const hasAxis = !isRound(horizon) || axis.spin > spinNoise(horizon);
    return {
      axes: hasAxis ? { symmetryAxis: unit(dipoleOf(horizon, axis.chi)) } : undefined,
      values: {
        ...listed(`${PATH}.I`, I),
        ...listed(`${PATH}.L`, L),
        ...listed(`${PATH}.M`, I.map((value, l) => massMultipole(l, area, mass, value))),
        ...listed(`${PATH}.J`, L.map((value, l) => currentMultipole(l, area, value))),
      },
      // A spin within the noise does not choose the axis, so L₁ may have any part of it, with either sign.
      truncation: {
        [`${PATH}.L.1`]: spin > spinNoise(horizon) ? 0 : 2 * spin / currentMultipole(1, area, 1),
      },
      warnings: symmetryWarnings(horizon, axis, spin),
    };
  },
};
