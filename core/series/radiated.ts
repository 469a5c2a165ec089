/** What a series has radiated: the totals of its first slice, less the remnant. */
import type { Quantity } from "../quantity.ts";
import type { Result } from "../analysis/result.ts";
import type { Totals } from "../adm/adm_quantities.ts";
import { add, dot, norm, scale, type Vec3 } from "../math/vector.ts";
import { formatTime } from "./history.ts";
import type { Remnant } from "./remnant.ts";
import type { SeriesWarning } from "./series_warnings.ts";

export type FirstSlice = Pick<Result, "iteration" | "time" | "totals">;

export interface Radiated {
  energy: Quantity;
  /** The fall of the magnitude. */
  angularMomentum: Quantity;
}

/** The summary's keys on the whole slice. */
export interface EnergyBalance {
  /** With the slice on which they were taken. */
  totals: (Totals & Pick<Result, "iteration" | "time">) | null;
  whyNoTotals: string | null;
  radiated: Radiated | null;
  whyNoRadiated: string | null;
}

/** How far the horizons' center may lie from the true center of mass, in total masses. */
const MISPLACED = 0.1;

function less(total: { value: number; error: number }, left: Quantity): Quantity {
  if (left.value === null) return left;
  const error = left.error === null ? null : Math.hypot(total.error, left.error);
  return { value: total.value - left.value, error };
}

/**
 * Both are taken in the frame in which the whole is at rest, so that motion does not count as
 * radiation. With v = P/E, the energy there is E/γ, and the angular momentum J_∥ + J_⊥/γ.
 */
function radiatedFrom(totals: Totals, remnant: Remnant): Radiated {
  const { energy, momentum, angularMomentum, vectorErrors, vectorReasons } = totals;
  if (energy.value === null || !momentum || !(norm(momentum) < energy.value)) {
    const reason = vectorReasons?.momentum ?? "the total momentum is not less than the energy";
    return { energy: { value: null, reason }, angularMomentum: { value: null, reason } };
  }
  const velocity = scale(momentum, 1 / energy.value);
  const speed = norm(velocity);
  const gamma = 1 / Math.sqrt(1 - speed ** 2);
  const restMass = {
    value: energy.value / gamma,
    error: gamma * Math.hypot(energy.error ?? 0, speed * (vectorErrors.momentum ?? 0)),
  };
  const atRest = (j: Vec3): { value: number; error: number } => ({
    value: norm(add(scale(j, 1 / gamma), velocity, gamma / (gamma + 1) * dot(j, velocity))),
    error: Math.hypot(
      vectorErrors.angularMomentum ?? 0,
      MISPLACED * restMass.value * norm(momentum),
    ),
  });
  return {
    energy: less(restMass, remnant.mass),
    angularMomentum: angularMomentum
      ? less(atRest(angularMomentum), remnant.spin)
      : { value: null, reason: vectorReasons?.angularMomentum ?? "the total is not known" },
  };
}

function whyNoTotals(first?: FirstSlice): string | null {
  if (!first) return "the first slice has no result";
  if (!first.totals) {
    return `the result of iteration ${first.iteration} was stored without them. Where its input ` +
      "is still there, series adds them";
  }
  return first.totals.energy.value === null ? first.totals.energy.reason : null;
}

export function energyBalanceOf(
  first: FirstSlice | undefined,
  remnant: Remnant | null,
): EnergyBalance {
  const totals = first?.totals
    ? { iteration: first.iteration, time: first.time, ...first.totals }
    : null;
  const reason = whyNoTotals(first);
  const radiated = totals && !reason && remnant ? radiatedFrom(totals, remnant) : null;
  return {
    totals,
    whyNoTotals: reason,
    radiated,
    whyNoRadiated: radiated ? null : `the series has no ${reason ? "ADM quantities" : "remnant"}`,
  };
}

/** On a later slice the spheres enclose only a part of the waves. */
export function lateStartWarnings({ totals, whyNoTotals }: EnergyBalance): SeriesWarning[] {
  if (!totals || whyNoTotals || (totals.iteration === 0 && totals.time <= 0)) return [];
  const message = `The ADM quantities are those of iteration ${totals.iteration}, at t = ` +
    `${
      formatTime(totals.time)
    }, which is not the run's beginning. Waves that had left the spheres ` +
    "by then are missing from them, and from what was radiated";
  return [{ code: "input", kind: "doubt", message }];
}
