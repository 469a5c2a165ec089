import { arealRadius, average, rms } from "../surface/calculus.ts";
import type { Measure } from "./measure.ts";

/** What the constraints leave on the horizon: matter, the simulation's error, or a misread file. */
export const constraints: Measure = {
  quick: true,
  rows: [
    { path: "constraints.energy", label: "⟨8πρ⟩R_A²", note: "0 in vacuum" },
    { path: "constraints.hamiltonian", label: "rms 8πρR_A²", note: "the Hamiltonian constraint" },
    { path: "constraints.momentum", label: "rms 8π|j|R_A²", note: "the momentum constraint" },
  ],
  measure(horizon) {
    const { energy, current } = horizon.matter, unit = arealRadius(horizon) ** 2;
    return {
      values: {
        "constraints.energy": unit * average(horizon, energy),
        "constraints.hamiltonian": unit * rms(horizon, energy),
        "constraints.momentum": unit * rms(horizon, current),
      },
    };
  },
};
