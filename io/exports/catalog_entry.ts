/** A series' numbers under the SXS catalog's keys, as `metadata_docs.py` of sxs 2026.0.6 defines them. */
import type { Vec3 } from "../../core/math/vector.ts";
import type { Quantity } from "../../core/quantity.ts";
import { type Hole, holeOn } from "../../core/series/binary/holes.ts";
import type { History } from "../../core/series/history.ts";
import { isSameTime } from "../../core/series/polynomials.ts";
import type { Summary } from "../../core/series/summary.ts";

/** The error of a vector is a length. */
export type Field = Quantity | { value: Vec3; error: number | null };

export interface CatalogEntry {
  name: string;
  /** The horizons that are object 1 and object 2. */
  horizons: number[];
  fields: Record<string, Field>;
  /** The summary's warnings that put a number in doubt. */
  warnings: string[];
}

/**
 * One hole, or a pair with the heavier first, as χ_p of the sxs package assumes. Masses that agree
 * within their errors keep the order of the horizons.
 */
export function objectsOf({ holes, massRatio }: Summary): Hole[] {
  if (holes.length > 2) return [];
  const [a, b] = holes.map(({ mass }) => mass.value ?? NaN);
  const differ = massRatio?.value && massRatio.value - 1 > (massRatio.error ?? 0);
  return differ && b > a ? holes.toReversed() : holes;
}

function none(reason?: string | null): Field {
  return { value: null, reason: reason ?? "it was not measured" };
}

function vector(value?: Vec3 | null, error?: number | null, reason?: string | null): Field {
  return value?.length && value.every(Number.isFinite)
    ? { value, error: error ?? null }
    : none(reason);
}

function reasonOf(quantity?: Quantity): string | undefined {
  return quantity?.value === null ? quantity.reason : undefined;
}

function objectFields(
  when: string,
  holes: readonly (Hole | undefined)[],
  reason: string,
): [string, Field][] {
  return [1, 2].flatMap((n): [string, Field][] => {
    const hole = holes[n - 1];
    const { dimensionlessSpinVector, center } = hole?.vectorErrors ?? {};
    const why = hole ? reasonOf(hole.mass) : reason;
    return [
      [`${when}_mass${n}`, hole?.mass ?? none(why)],
      [
        `${when}_dimensionless_spin${n}`,
        vector(hole?.dimensionlessSpinVector, dimensionlessSpinVector, why),
      ],
      [
        `${when}_position${n}`,
        vector(hole?.center, center, why ?? "the slices about that time do not resolve the orbit"),
      ],
    ];
  });
}

/** m₁/m₂, which may be below 1. */
function ratioOf([a, b]: readonly Quantity[], reason: string): Field {
  if (!a?.value || !b?.value) return none(reason);
  const value = a.value / b.value;
  const error = value * ((a.error ?? NaN) / a.value + (b.error ?? NaN) / b.value);
  return { value, error: error >= 0 ? error : null };
}

export function catalogEntryOf(
  name: string,
  summary: Summary,
  histories: readonly History[],
): CatalogEntry {
  const { holes, binary, whyNoBinary, remnant, whyNoRemnant, whyNoTotals, mergers } = summary;
  const objects = objectsOf(summary);
  const late = "the series does not begin with this at iteration 0 and t = 0";
  const isLate = summary.totals && (summary.totals.iteration !== 0 || summary.totals.time !== 0);
  const totals = isLate ? null : summary.totals;
  const initial = objects.map(({ horizon }) => {
    const history = histories.find(({ number }) => number === horizon) as History;
    const [first] = history.timeSamples;
    return !isLate && first.step === 0 && first.time === 0 ? holeOn(history, first) : undefined;
  });
  const isAtOnce = objects.every(({ time }) => isSameTime(time, objects[0].time));
  const quoted = isAtOnce ? objects : [];
  const absent = isAtOnce
    ? whyNoBinary ?? "a hole has no mass at that time"
    : "the holes are first found at different times; give --reference-time";
  const ofBinary = (field?: Field): Field => isAtOnce && field || none(absent);
  const whyNoTotal = (vector: "momentum" | "angularMomentum"): string | undefined =>
    whyNoTotals ?? (totals ? totals.vectorReasons?.[vector] : late);
  const toMerger = binary?.orbitsToMerger;
  const fields: Record<string, Field> = {
    initial_ADM_energy: totals?.energy ?? none(whyNoTotals ?? late),
    initial_ADM_linear_momentum: vector(
      totals?.momentum,
      totals?.vectorErrors.momentum,
      whyNoTotal("momentum"),
    ),
    initial_ADM_angular_momentum: vector(
      totals?.angularMomentum,
      totals?.vectorErrors.angularMomentum,
      whyNoTotal("angularMomentum"),
    ),
    ...Object.fromEntries(objectFields("initial", initial, initial.every(Boolean) ? absent : late)),
    reference_time: quoted.length > 0 ? { value: quoted[0].time, error: 0 } : none(absent),
    ...Object.fromEntries(objectFields("reference", quoted, absent)),
    reference_mass_ratio: ratioOf(quoted.map(({ mass }) => mass), absent),
    reference_orbital_frequency: ofBinary(
      binary
        ? vector(
          binary.orbitalFrequencyVector,
          binary.vectorErrors.orbitalFrequencyVector,
          reasonOf(binary.orbitalFrequency) ?? "the holes do not measurably turn at that time",
        )
        : undefined,
    ),
    reference_chi_eff: ofBinary(binary?.chiEff),
    number_of_orbits_from_start: initial[0] && initial[1] && toMerger?.fromStart ||
      none(whyNoBinary ?? late),
    number_of_orbits_from_reference_time: ofBinary(toMerger?.fromReferenceTime),
    common_horizon_time: holes.length === 2 && mergers.at(0)?.time ||
      none("the series has no merger of two holes alone"),
    remnant_mass: remnant?.mass ?? none(whyNoRemnant),
    remnant_dimensionless_spin: vector(
      remnant?.dimensionlessSpinVector,
      remnant?.vectorErrors.dimensionlessSpinVector,
      whyNoRemnant,
    ),
    remnant_velocity: none("the center's drift through the coordinates is no recoil"),
  };
  return {
    name,
    horizons: objects.map(({ horizon }) => horizon),
    fields,
    warnings: summary.warnings.flatMap(({ kind, code, message }) =>
      kind === "doubt" ? `[${code}] ${message}` : []
    ),
  };
}
