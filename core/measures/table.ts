import { memoize } from "../math/memo.ts";
import type { Horizon } from "../surface/horizon.ts";
import { adaptedSpin } from "./adapted_spin.ts";
import { approximateKillingSpin } from "./approximate_killing_spin.ts";
import { area } from "./area.ts";
import { axisymmetricMultipoles } from "./axisymmetric_multipoles.ts";
import { conformalSpin } from "./conformal_spin.ts";
import { constraints } from "./constraints.ts";
import { coordinateSpin } from "./coordinate_spin.ts";
import type { Declaration, Declarations, TableName } from "./declaration.ts";
import { generalMultipoles } from "./general_multipoles.ts";
import { isolation } from "./isolation.ts";
import { kerrCircumferenceSpin } from "./kerr_circumference_spin.ts";
import { kerrExtremumSpins } from "./kerr_extremum_spins.ts";
import { kerrMomentSpins } from "./kerr_moment_spins.ts";
import { killingTransportSpin } from "./killing_transport_spin.ts";
import type { Measure, Measurement, MeasureOptions } from "./measure.ts";
import { momentSystem } from "./moment_system.ts";
import { moments } from "./moments.ts";
import { momentum } from "./momentum.ts";
import { shearModes } from "./shear_modes.ts";
import { stability } from "./stability.ts";
import { vacuumRates } from "./vacuum_rates.ts";
import { velocity } from "./velocity.ts";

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
  shearModes,
  isolation,
  momentum,
  velocity,
  vacuumRates,
  stability,
  constraints,
};

type Measures = typeof MEASURES;

export const declarationsOf = memoize((measures: Measures): Declarations => {
  const declared = new Map<string, Declaration>();
  for (const declaration of Object.values(measures).flatMap(({ quantities }) => quantities)) {
    if (declared.has(declaration.path)) throw new Error(`${declaration.path} is declared twice`);
    declared.set(declaration.path, declaration);
  }
  return declared;
});

/** Every quantity that a horizon may have. */
export const DECLARED: Declarations = declarationsOf(MEASURES);

/** The quantities of one table, or those of one kind among them. */
export function declaredIn(section: TableName, kind?: Declaration["kind"]): Declaration[] {
  return [...DECLARED.values()].filter((declaration) =>
    declaration.section === section && declaration.kind === (kind ?? declaration.kind)
  );
}

function requireDeclared(given: object, kind: Declaration["kind"], declared: Declarations): void {
  const stray = Object.keys(given).find((path) => declared.get(path)?.kind !== kind);
  if (stray) throw new Error(`No measure declares the ${kind} ${stray}`);
}

const NOT_FINITE = { reason: "the computation gave no finite number" };

/** Runs the measures, all of them or the quick ones, and joins what they give. */
export function measureAll(
  horizon: Horizon,
  options: MeasureOptions & { quick?: boolean } = {},
  measures: Measures = MEASURES,
): Required<Measurement> {
  const all: Required<Measurement> = {
    values: {},
    vectors: {},
    vectorReasons: {},
    axes: {},
    truncation: {},
    warnings: [],
  };
  for (const measure of Object.values(measures)) {
    if (options.quick && !measure.quick) continue;
    const { values, warnings = [], ...rest } = measure.measure(horizon, options);
    for (const [path, value] of Object.entries(values)) {
      all.values[path] = typeof value === "number" && !Number.isFinite(value) ? NOT_FINITE : value;
    }
    for (const key of Object.keys(rest) as (keyof typeof rest)[]) {
      Object.assign(all[key], rest[key]);
    }
    all.warnings.push(...warnings);
  }
  requireDeclared(all.values, "scalar", declarationsOf(measures));
  requireDeclared(all.vectors, "vector", declarationsOf(measures));
  return all;
}
