/** The totals of slices whose energy, momentum and angular momentum are known. */
import { analyze } from "../core/analysis/analyze.ts";
import { admQuantitiesOf, type Totals } from "../core/adm/adm_quantities.ts";
import { once } from "../core/math/memo.ts";
import { distance, norm } from "../core/math/vector.ts";
import { asData } from "../core/plain/plain_slice.ts";
import type { DataSlice } from "../core/data/data_slice.ts";
import { kerr } from "../synthetic/kerr.ts";
import { BOOST, HOLE } from "./cases.ts";
import { type Check, IN_TOLERANCE, overTolerance, worst } from "./check.ts";
import type { Values } from "./element_meshes.ts";
import {
  boostedKerr,
  type KnownTotals,
  knownTotals,
  onLevels,
  onShells,
  SPIN,
} from "./adm_cases.ts";

const STORES: Record<string, (values: Values) => DataSlice> = {
  "levels to 20 M": (values) => onLevels(values, { reach: 26, cells: 32, isSingle: false }),
  "elements to 75 M": (values) => onShells(values, { reach: 100, points: 10 }),
  "levels to 45 M": (values) => onLevels(values, { reach: 60, cells: 48, isSingle: false }),
  "single precision to 300 M": (values) =>
    onLevels(values, { reach: 400, cells: 40, isSingle: true }),
};

/** The true error of each charge, and its error estimate. One that is withheld gives NaN, which fails. */
function errorsOf(
  { energy, vectorErrors, ...vectors }: Totals,
  known: KnownTotals,
): { name: string; error: number; bar: number }[] {
  if (energy.value === null) return [{ name: energy.reason, error: NaN, bar: NaN }];
  return [
    { name: "energy", error: Math.abs(energy.value - known.energy), bar: energy.error ?? NaN },
    ...(["momentum", "angularMomentum"] as const).map((name) => {
      const vector = vectors[name];
      const error = vector ? distance(vector, known[name]) : NaN;
      return { name, error, bar: vectorErrors[name] ?? NaN };
    }),
  ];
}

/** Every spacetime without a grid, and in one of the stores in turn; or in all of them. */
function calibration(full: boolean): ReturnType<typeof errorsOf> {
  const names = Object.keys(STORES);
  return knownTotals().flatMap((known, k) => {
    const { values } = known;
    const stores = values ? (full ? names : [names[k % names.length]]) : [];
    return ["no grid", ...stores].flatMap((store) => {
      const slice = values && store in STORES ? STORES[store](values) : asData(known.slice);
      return errorsOf(admQuantitiesOf(slice, [known.hole]), known)
        .map((one) => ({ ...one, name: `${known.name}, ${store}, ${one.name}` }));
    });
  });
}

export function admChecks(full: boolean): Check[] {
  const calibrated = once(() => calibration(full));
  return [{
    name: "totals: boosted, tilted Kerr without a grid has E = γM and P = γMv",
    ...IN_TOLERANCE,
    why: "the ADM energy and momentum form a four-vector",
    measure() {
      const { slice, box } = kerr({ ...HOLE, spin: SPIN, boost: BOOST });
      const { totals } = analyze(slice, { box, quick: true, totals: true });
      const known = boostedKerr(BOOST);
      const [energy, momentum, spin] = totals ? errorsOf(totals, known) : [];
      return overTolerance([
        ["E", energy.error / known.energy, 1e-5],
        ["P", momentum.error / norm(known.momentum), 1e-4],
        ["J", spin.error / norm(known.angularMomentum), 1e-4],
      ]);
    },
  }, {
    name: "totals: the bars hold the exact values, in several gauges and kinds of data",
    what: "the largest error over its bar",
    bound: { most: 1 },
    why: "a bar holds the extrapolation, the quadrature and the data's error",
    measure: () => worst(calibrated().map(({ name, error, bar }) => [name, error / bar])),
  }, {
    name: "totals: the energy's bar is not far too wide",
    what: "the median of the bar over the true error",
    bound: { most: 20 },
    why: "a wide bar would hold any value",
    measure() {
      const ratios = calibrated().filter(({ name }) => name.endsWith("energy"))
        .map(({ error, bar }) => bar / error).sort((a, b) => a - b);
      return ratios[ratios.length >> 1];
    },
  }];
}
