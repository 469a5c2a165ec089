import { arealRadius, average, rms } from "../surface/calculus.ts";
import { declareCheck } from "./declaration.ts";
import type { Measure } from "./measure.ts";

/** What the constraints leave on the horizon: matter, the simulation's error, or a misread file. */
export const constraints: Measure = {
  quick: true,
  quantities: [
    declareCheck("constraints.energy", {
      label: "⟨8πρ⟩R_A²",
      note: "0 in vacuum",
      typicalChange: ({ mean }) => mean.ricci,
    }),
    declareCheck("constraints.hamiltonian", {
      label: "rms 8πρR_A²",
      note: "the Hamiltonian constraint",
      typicalChange: ({ pointwise }) => pointwise.energy / 2,
    }),
    declareCheck("constraints.momentum", {
      label: "rms 8π|j|R_A²",
      note: "the momentum constraint",
      typicalChange: ({ pointwise }) => pointwise.current / 2,
    }),
  ],
  measure(horizon) {
    const { energy, current } = horizon.matter;
    const unit = arealRadius(horizon) ** 2;
    return {
      values: {
        "constraints.energy": unit * average(horizon, energy),
        "constraints.hamiltonian": unit * rms(horizon, energy),
        "constraints.momentum": unit * rms(horizon, current),
      },
    };
  },
};
