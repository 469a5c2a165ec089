/** The result format; `docs/outputs.md` describes it. */
import type { Totals } from "../adm/adm_quantities.ts";
import type { Axes, Vec3 } from "../math/vector.ts";
import type { Signature } from "../measures/vacuum_rates.ts";
import type { Quantity } from "../quantity.ts";
import type { Warning } from "../warnings.ts";
import type { MirrorPlanes } from "../grid/symmetry.ts";
import type { Cell } from "../slice/periodic_cell.ts";
import type { SearchStatus } from "../finder/path.ts";
import type { Software } from "../software.ts";

export const RESULT_FORMAT = 1;

export type KerrMethod =
  | "kerrRicciMoment"
  | "kerrPsi2Moment"
  | "kerrCircumference"
  | "kerrExtremum"
  | "kerrMinimum";

export type SpinMethod =
  | "approximateKilling"
  | "moments"
  | "killingTransport"
  | "conformal"
  | "coordinate"
  | "adapted"
  | KerrMethod;

export type VectorName =
  | "center"
  | "velocity"
  | "spinVector"
  | "coordinateSpinVector"
  | "momentum"
  | "momentumWithoutTrace";

/** Functions on the surface in real spherical harmonics about `center`, at the index l² + l + m. */
export interface SurfaceRecord {
  center: Vec3;
  radius: number[];
  /** R̂, Ψ̂₂ and the invariant coordinate χ, for plots. A quick analysis leaves them out. */
  ricci?: number[];
  rePsi2?: number[];
  imPsi2?: number[];
  chi?: number[];
  /** σ_ab σ^ab R_A², and with the lapse the local flux ψk R_A. */
  shearSquared?: number[];
  flux?: number[];
  /** dA/dΩ over R_A², and the x, y and z of each point's image on the general multipoles' round sphere. */
  density?: number[];
  roundSphere?: number[][];
  /** σ_ab m̄^a m̄^b R_A and conj(Ψ₀) R_A², in ₋₂Y_lm on that sphere. */
  shear?: Record<"re" | "im", number[]>;
  psi0?: Record<"re" | "im", number[]>;
}

/** What was measured on one horizon. A quick analysis leaves out the optional parts. */
export interface HorizonResult {
  center: Vec3;
  /** True when it lies inside another horizon. */
  inner: boolean;
  /** Set on the unstable marginal surface under a horizon. It is no hole. */
  unstable?: true;
  area: Quantity;
  irreducibleMass: Quantity;
  mass: Quantity;
  dimensionlessSpin: Quantity;
  /** Zero when the spin is within its error, and absent when the spin has no value. */
  spinVector?: Vec3;
  coordinateSpinVector?: Vec3;
  momentum?: Vec3;
  /** The same without the term K γ_ij, as GRChombo's finder gives it. */
  momentumWithoutTrace?: Vec3;
  /** Of the center. Null without the lapse and the shift. Older results lack it. */
  velocity?: Vec3 | null;
  /** Why a vector is null. */
  vectorReasons?: Partial<Record<VectorName, string>>;
  /** What gravitational radiation causes, in the simulation's time. */
  vacuumRates?: Record<"area" | "spin" | "mass", Quantity>;
  /** Of the world tube in vacuum; absent without the lapse. */
  signature?: Signature;
  /** By l, and then by m. */
  shearModes?: Record<"re" | "im", Record<string, Quantity>[]>;
  /** The length of each vector's error. */
  vectorErrors?: Partial<Record<VectorName, number>>;
  /** The principal eigenvalue of the stability operator, times R_A². */
  stability?: Quantity;
  /** Magnitudes J, not J/M². */
  spin: { approximateKilling: Quantity } & Partial<Record<SpinMethod, Quantity>>;
  kerrMass?: Record<KerrMethod, Quantity>;
  moments: Record<"ricci" | "imPsi2", Record<string, Quantity>>;
  multipoles: {
    axisymmetric: Record<"I" | "L" | "M" | "J", Quantity[]>;
    fromMoments?: { I: Quantity[]; L: Quantity[]; constants?: Record<"I" | "L", Quantity> };
    general?: {
      /** By l, and then by m. */
      I: Record<string, Quantity>[];
      L: Record<string, Quantity>[];
      powerI: Quantity[];
      powerL: Quantity[];
      /** The x, y and z axes of the harmonics, in the coordinates. Older results lack it. */
      frame?: Axes;
    };
  };
  /** The direction of the axisymmetric multipoles' axis. A round hole without spin has none. */
  symmetryAxis?: Vec3;
  isolation?: Record<"psi0" | "psi1" | "psi2", Quantity> & { shear?: Quantity };
  /** The mean of 8πρR_A², its rms, and the rms of 8π|j|R_A². Older results lack them. */
  constraints?: Record<"energy" | "hamiltonian" | "momentum", Quantity>;
  diagnostics: {
    meanRicci: Quantity;
    expansion: Quantity;
    killingEigenvalues: Quantity[];
    loopEigenvalue?: Quantity;
    loopAngle?: Quantity;
    momentResidual?: Record<"I" | "L", Quantity>;
  };
  resolution: {
    /** The degree of the shape, and of functions on it. */
    lmax: number;
    fieldLmax: number;
    nTheta: number;
    nPhi: number;
    /** Points along each axis, and the refinement levels used; absent without a grid. */
    stencil?: number;
    levels?: number[];
    /** The largest grid spacing under the horizon. */
    spacing?: number;
    /** Steps of the finder; absent for a given shape. */
    steps?: number;
  };
  surface: SurfaceRecord;
  warnings: Warning[];
}

/** A search that found no horizon. */
export interface SearchFailure {
  status: Exclude<SearchStatus, "found">;
  message: string;
  /** The last surface that was tried. */
  surface: SurfaceRecord;
  /** The dimensionless expansion at each step: 2 in flat space, 0 on a horizon. */
  residuals: number[];
  /** Where it is positive, and so excludes a horizon. */
  leastExpansion?: number;
  /** The index of the guess from which the search began, if it began from one. */
  guess?: number;
}

/** A family of surfaces around several holes or a young one, followed to its least expansion. */
export interface GroupRecord {
  /** The indices of the outermost horizons that it surrounds: several, or a new one. */
  horizons: number[];
  /** Dimensionless. It is positive before a common horizon forms, and negative after. */
  leastExpansion: number;
}

export interface Analysis {
  /** The outermost first, and among those the largest. Given shapes keep their order. */
  horizons: HorizonResult[];
  failures: SearchFailure[];
  /** Absent where no family was followed that far. */
  groups?: GroupRecord[];
  /** Where they were asked for, and on the first slice of a series. */
  totals?: Totals;
}

export interface Settings {
  order: 4 | 6 | 8;
  /** Null when it adapts. */
  lmax: number | null;
  quick: boolean;
  momentSystem: "recommended" | "printed";
  /** Older results lack it. */
  frame?: "spin" | "coordinates";
  symmetry: string[];
  /** Where the reflections lie, by axis as in `{ "z": [3.2] }`, unless all are at 0. */
  mirrorPlanes?: MirrorPlanes;
  /** The faces of each periodic axis, where there is one. */
  periodicCell?: Cell;
  /** Where the symmetry was read. */
  symmetrySource: string | null;
  /** The stored variables from which γ_ij and K_ij came. */
  variables: string;
  precision: "single" | "double";
}

/** The analysis of one slice of a simulation. */
export interface Result extends Analysis {
  format: number;
  /** Results from before version 0.2.0 lack it. */
  software?: Software;
  iteration: number;
  time: number;
  settings: Settings;
  /** About the input as a whole. */
  warnings: Warning[];
}
