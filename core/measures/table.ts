import type { Horizon } from "../surface/horizon.ts";
import { adaptedSpin } from "./adapted_spin.ts";
import { approximateKillingSpin } from "./approximate_killing_spin.ts";
import { area } from "./area.ts";
import { axisymmetricMultipoles } from "./axisymmetric_multipoles.ts";
import { conformalSpin } from "./conformal_spin.ts";
import { constraints } from "./constraints.ts";
import { coordinateSpin } from "./coordinate_spin.ts";
import { generalMultipoles } from "./general_multipoles.ts";
import { isolation } from "./isolation.ts";
import { kerrCircumferenceSpin } from "./kerr_circumference_spin.ts";
import { kerrExtremumSpins } from "./kerr_extremum_spins.ts";
import { kerrMomentSpins } from "./kerr_moment_spins.ts";
import { killingTransportSpin } from "./killing_transport_spin.ts";
import type { Measure, Measurement, MeasureOptions, Row } from "./measure.ts";
import { momentSystem } from "./moment_system.ts";
import { moments } from "./moments.ts";
import { momentum } from "./momentum.ts";
import { stability } from "./stability.ts";

/** Every measure, in the order of the output. The table, JSON, CSV and report all follow from it. */
export const MEASURES: Readonly<Record<string, Measure>> = {
  area,
  approximateKillingSpin,
  conformalSpin,
  moments,
  axisymmetricMultipoles,
  momentSystem,
  killingTransportSpin,
  coordinateSpin,
  adaptedSpin,
  kerrMomentSpins,
  kerrCircumferenceSpin,
  kerrExtremumSpins,
  generalMultipoles,
  isolation,
  momentum,
  stability,
  constraints,
};

/** The rows whose path begins with `prefix`. */
export function rowsUnder(prefix: string): Row[] {
  return Object.values(MEASURES).flatMap(({ rows }) => rows).filter(({ path }) =>
    path.startsWith(prefix)
  );
}

const NOT_FINITE = { reason: "the computation gave no finite number" };

/** Runs the measures, all of them or the quick ones, and joins what they give. */
export function measureAll(
  horizon: Horizon,
  options: MeasureOptions & { quick?: boolean } = {},
): Required<Measurement> {
  const all: Required<Measurement> = { values: {}, vectors: {}, truncation: {}, warnings: [] };
  for (const measure of Object.values(MEASURES)) {
    if (options.quick && !measure.quick) continue;
    const { values, vectors, truncation, warnings = [] } = measure.measure(horizon, options);
    for (const [path, value] of Object.entries(values)) {
      all.values[path] = typeof value === "number" && !Number.isFinite(value) ? NOT_FINITE : value;
    }
    Object.assign(all.vectors, vectors);
    Object.assign(all.truncation, truncation);
    all.warnings.push(...warnings);
  }
  return all;
}
