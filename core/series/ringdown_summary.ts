import { valueAt } from "../analysis/paths.ts";
import type { HorizonResult } from "../analysis/result.ts";
import { range } from "../math/arrays.ts";
import { HIGHEST_QUASINORMAL_SPIN, quasinormalMode } from "./quasinormal.ts";
import { fitModulus, fitRingdown, type RingdownFit } from "./ringdown.ts";

/** The five l = 2 parts of the curvature. Several azimuthal numbers ring at once, so one alone can mislead. */
export const QUADRUPOLE_PATHS: readonly string[] = range(-2, 2).map((m) =>
  `multipoles.general.I.2.${m}`
);
export const AXISYMMETRIC_PATH = "multipoles.axisymmetric.I.2";
const PATHS = [
  ...QUADRUPOLE_PATHS,
  AXISYMMETRIC_PATH,
  "isolation.psi0",
  "mass",
  "dimensionlessSpin",
];

/** The content of `ringdown.json`. The fit at the top is the one to quote. */
export interface Ringdown extends RingdownFit {
  format: number;
  /** The number of the horizon, and the paths of the signals that were fitted together. */
  horizon: number | null;
  signals: readonly string[];
  finalMass: number | null;
  finalDimensionlessSpin: number | null;
  /** Other signals, each fitted alone. */
  others: { axisymmetricI2?: RingdownFit; psi0?: RingdownFit };
  /** Kerr's fundamental l = 2 modes for the final mass and spin. */
  kerr: { m: number; frequency: number; damping: number }[];
}

/** Collects one horizon's signals, slice by slice. */
export class RingdownSignals {
  readonly #times: number[] = [];
  readonly #values = new Map<string, number[]>(PATHS.map((path) => [path, []]));

  add(time: number, horizon: HorizonResult): void {
    this.#times.push(time);
    for (const [path, list] of this.#values) list.push(valueAt(horizon, path));
  }

  summary(horizon: number | null): Ringdown {
    const of = (path: string): number[] => this.#values.get(path) ?? [];
    const mass = of("mass").findLast(Number.isFinite),
      spin = of("dimensionlessSpin").findLast(Number.isFinite);
    const data = (paths: readonly string[]): Parameters<typeof fitRingdown>[0] => ({
      times: this.#times,
      signals: paths.map(of),
      mass: mass ?? 1,
      spin,
    });
    const full = of(QUADRUPOLE_PATHS[0]).some(Number.isFinite),
      signals = full ? QUADRUPOLE_PATHS : [AXISYMMETRIC_PATH];
    const isKerr = mass !== undefined && spin !== undefined && spin <= HIGHEST_QUASINORMAL_SPIN;
    return {
      format: 1,
      ...fitRingdown(data(signals)),
      horizon,
      signals,
      finalMass: mass ?? null,
      finalDimensionlessSpin: spin ?? null,
      others: full
        ? {
          axisymmetricI2: fitRingdown(data([AXISYMMETRIC_PATH])),
          psi0: fitModulus(data(["isolation.psi0"])),
        }
        : {},
      kerr: isKerr ? range(-2, 2).map((m) => ({ m, ...quasinormalMode({ mass, spin, m }) })) : [],
    };
  }
}
