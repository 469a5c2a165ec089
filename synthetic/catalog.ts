/** The spacetimes that `synth` offers. Each is loaded only when it is asked for. */
import type { Vec3 } from "../core/math/vector.ts";
import type { Perturbation } from "./bowen_york.ts";
import type { Puncture } from "./conformally_flat.ts";
import type { Spacetime } from "./spacetime.ts";

/** Each is a flag of `synth`. */
export interface SpacetimeParameters {
  mass?: number;
  spin?: number;
  axis?: Vec3;
  center?: Vec3;
  boost?: Vec3;
  distortion?: number;
  momentum?: Vec3;
  perturb?: Perturbation[];
  puncture?: Puncture[];
  tide?: number[];
}

export interface CatalogEntry {
  description: string;
  parameters: readonly (keyof SpacetimeParameters)[];
  build(parameters: SpacetimeParameters): Promise<Spacetime>;
}

export const SPACETIMES: Readonly<Record<string, CatalogEntry>> = {
  "kerr": {
    description: "Kerr in Kerr-Schild coordinates",
    parameters: ["mass", "spin", "axis", "center", "boost"],
    build: async (parameters) => (await import("./kerr.ts")).kerr(parameters),
  },
  "kerr-distorted": {
    description: "the same slice in smoothly distorted coordinates",
    parameters: ["mass", "spin", "axis", "center", "boost", "distortion"],
    build: async (parameters) => (await import("./kerr_distorted.ts")).kerrDistorted(parameters),
  },
  "kerr-isotropic": {
    description: "Kerr in quasi-isotropic coordinates",
    parameters: ["mass", "spin", "axis", "center"],
    build: async (parameters) => (await import("./kerr_isotropic.ts")).kerrIsotropic(parameters),
  },
  "bowen-york": {
    description:
      "Bowen-York spin and momentum on a chosen conformal factor; violates the Hamiltonian constraint",
    parameters: ["mass", "spin", "axis", "center", "momentum", "perturb"],
    build: async ({ mass = 1, spin = 0, axis: [x, y, z] = [0, 0, 1], perturb, ...rest }) => {
      const s = spin * mass * mass;
      return (await import("./bowen_york.ts")).bowenYork({
        ...rest,
        mass,
        spin: [s * x, s * y, s * z],
        perturbations: perturb,
      });
    },
  },
  "punctures": {
    description:
      "one or two Bowen-York punctures with the constraint solved; by default the paper's data",
    parameters: ["puncture"],
    build: async ({ puncture }) => (await import("./punctures.ts")).punctures(puncture),
  },
  "brill-lindquist": {
    description: "any number of holes at rest; by default two of bare mass 1 in one horizon",
    parameters: ["puncture"],
    build: async (
      { puncture = [{ mass: 1, position: [0.5, 0, 0] }, { mass: 1, position: [-0.5, 0, 0] }] },
    ) => (await import("./brill_lindquist.ts")).brillLindquist(puncture),
  },
  "tidal": {
    description: "Schwarzschild in a static tidal field",
    parameters: ["mass", "axis", "center", "tide"],
    build: async (parameters) => (await import("./tidal.ts")).tidal(parameters),
  },
};
