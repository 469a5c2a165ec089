import { InputError } from "../errors.ts";
import { extent, inner, multiply, range, scaled, sumOver } from "../math/arrays.ts";
import { contract, form } from "../math/symmetric.ts";
import { SliceCurvature } from "../slice/curvature.ts";
import { SAMPLE, type Slice } from "../slice/slice.ts";
import type { SphereGrid } from "../sphere/grid.ts";
import { type Spectrum, spectrumOf } from "../sphere/spectrum.ts";
import { positionsOf, radiusJet, radiusJetByNullBasis, type Shape } from "./shape.ts";
import { SurfacePoint } from "./surface_point.ts";
import { type ComplexField, storeWeylScalars } from "./weyl.ts";

/** Where the fields of a horizon are evaluated, and the degree to which functions on it are expanded. */
export interface Resolution {
  readonly grid: SphereGrid;
  readonly lmax: number;
}

/** Fields on a closed surface, one number for each grid point. Tensors are in the round frame. */
export interface SurfaceFields {
  /** q₁₁, q₁₂, q₂₂ */
  readonly metric: readonly Float64Array[];
  /** √det q, the proper area per solid angle. */
  readonly density: Float64Array;
  /** C^c_ab at 3c + (ab), so that D_a D_b z = z_ab − C^c_ab z_c. */
  readonly connection: readonly Float64Array[];
  /** K_ij s^j, as x, y, z, x, y, z, … */
  readonly normalK: Float64Array;
  /** (K_ij − K γ_ij) s^j, in the same layout. */
  readonly momentumFlux: Float64Array;
  /** The rotation form ω_a = K_ij X_a^i s^j. */
  readonly omega: readonly Float64Array[];
  /** Its curl Ω = ε^ab D_a ω_b. */
  readonly spinFunction: Float64Array;
  /** The scalar 2-curvature R. */
  readonly ricci: Float64Array;
  readonly expansion: Float64Array;
  /** The extrinsic curvature k_ab in the slice, and its trace k. */
  readonly extrinsic: readonly Float64Array[];
  readonly meanCurvature: Float64Array;
  /** The proper distance along the normal for a unit of the radius h. */
  readonly lambda: Float64Array;
  /** σ_ab, the trace-free part of k_ab − K_ab, and σ_ab σ^ab. */
  readonly shear: readonly Float64Array[];
  readonly shearSquared: Float64Array;
  /** What the constraints leave: 8πρ, 8π j_i s^i and 8π|j|. */
  readonly matter: Record<"energy" | "outflow" | "current", Float64Array>;
  /** Ψ₀ … Ψ₄ */
  readonly psi: readonly ComplexField[];
}

/** Everything that a measure may know. */
export interface Horizon extends Resolution, SurfaceFields {
  readonly shape: Shape;
  /** A horizon that differs little from this one. Its solutions serve as first guesses. */
  readonly original?: Horizon;
  /** The slice's lapse and shift, which are read only if a measure asks for them. */
  readonly fields: Slice["fields"];
  /** x, y, z, x, y, z, … */
  readonly positions: Float64Array;
  /** The proper area that belongs to each point. */
  readonly dA: Float64Array;
  readonly area: number;
  /** R̂ = R A/8π and Im Ψ̂₂ = Im Ψ₂ A/4π. */
  readonly ricciHat: Float64Array;
  readonly imPsi2Hat: Float64Array;
  readonly spectra: { readonly ricci: Spectrum; readonly imPsi2: Spectrum };
  /** The pointwise noise of R̂ and Im Ψ̂₂, by which a measure tells a small signal from none. */
  readonly noise: { readonly ricci: number; readonly imPsi2: number };
}

const ROUND_OFF = 1e-13;

/** Evaluates the geometry of a surface in a slice. A rerun for an error estimate names its `original`. */
export function buildHorizon(
  slice: Slice,
  shape: Shape,
  { grid, lmax }: Resolution,
  original?: Horizon,
): Horizon {
  // The two routes agree to round-off, and the paper's takes ten times as long.
  const radius = original ? radiusJet(shape, grid, 2) : radiusJetByNullBasis(shape, grid);
  if (!(extent(radius[0])[0] > 0)) {
    throw new InputError("Cannot use the surface: its radius is not positive in every direction");
  }
  const positions = positionsOf(shape, grid, radius[0]);
  const fields = surfaceFields(grid, radius, slice.sample(positions, "curvature"));
  const dA = multiply(grid.weights, fields.density);
  const area = sumOver(grid.size, (p) => dA[p]);
  const ricciHat = scaled(fields.ricci, area / (8 * Math.PI));
  const imPsi2Hat = scaled(fields.psi[2].im, area / (4 * Math.PI));
  const spectra = {
    ricci: spectrumOf(grid, ricciHat, lmax),
    imPsi2: spectrumOf(grid, imPsi2Hat, lmax),
  };
  const gaussBonnet = Math.abs(inner(ricciHat, dA) / area - 1);
  const noise = {
    ricci: Math.max(spectra.ricci.remainder, gaussBonnet, ROUND_OFF),
    imPsi2: Math.max(spectra.imPsi2.remainder, ROUND_OFF),
  };
  const derived = { positions, dA, area, ricciHat, imPsi2Hat, spectra, noise };
  return { ...fields, ...derived, shape, grid, lmax, original, fields: slice.fields };
}

/** The geometry at each point, from the radius with two derivatives and the slice's samples. */
export function surfaceFields(
  grid: SphereGrid,
  radius: Float64Array[],
  samples: Float64Array,
): SurfaceFields {
  const field = (): Float64Array => new Float64Array(grid.size);
  const [metric, extrinsic, shear] = range(1, 3).map(() => range(1, 3).map(field));
  const connection = range(1, 6).map(field);
  const omega = [field(), field()];
  const psi = range(0, 4).map(() => ({ re: field(), im: field() }));
  const [density, spinFunction, ricci, expansion, shearSquared, meanCurvature, lambda] = range(1, 7)
    .map(field);
  const matter = { energy: field(), outflow: field(), current: field() };
  const normalK = new Float64Array(3 * grid.size);
  const momentumFlux = new Float64Array(3 * grid.size);
  const point = new SurfacePoint();
  const curvature = new SliceCurvature();
  const { x1, x2, s, q, qInverse, k, tangentialK: kk } = point;
  const triad = { s, u: new Float64Array(3), v: new Float64Array(3) };
  const along1 = new Float64Array(3);
  const along2 = new Float64Array(3);
  for (let p = 0, at = 0; p < grid.size; p++, at += SAMPLE.size) {
    point.moveTo(grid, radius, p);
    point.update(samples, at);
    curvature.update(samples, at);
    const det = q[0] * q[2] - q[1] * q[1];
    const root = Math.sqrt(det);
    const length = Math.sqrt(q[0]);
    density[p] = root;
    expansion[p] = point.expansion;
    contract(samples, at + SAMPLE.k, s, along1);
    contract(samples, at + SAMPLE.metric, s, along2);
    for (let i = 0; i < 3; i++) {
      normalK[3 * p + i] = along1[i];
      momentumFlux[3 * p + i] = along1[i] - curvature.traceOfK * along2[i];
    }
    omega[0][p] = form(samples, at + SAMPLE.k, x1, s);
    omega[1][p] = form(samples, at + SAMPLE.k, x2, s);

    meanCurvature[p] = point.traceOf(k);
    lambda[p] = point.lambda;
    matter.energy[p] = curvature.energy;
    matter.outflow[p] = inner(curvature.current, s);
    matter.current[p] = Math.sqrt(form(curvature.inverse, 0, curvature.current, curvature.current));

    point.connectionAlong(x1, samples, at, along1);
    point.connectionAlong(x2, samples, at, along2);
    for (let ab = 0; ab < 3; ab++) {
      metric[ab][p] = q[ab];
      extrinsic[ab][p] = k[ab];
      shear[ab][p] = k[ab] - kk[ab] - point.expansion * q[ab] / 2;
      connection[ab][p] = qInverse[0] * along1[ab] + qInverse[1] * along2[ab];
      connection[3 + ab][p] = qInverse[1] * along1[ab] + qInverse[2] * along2[ab];
    }

    // A trace-free 2 × 2 tensor has σ_ab σ^ab = −2 det σ/det q.
    shearSquared[p] = Math.max(0, 2 * (shear[1][p] ** 2 - shear[0][p] * shear[2][p]) / det);
    // Gauss: R = ³R − 2 R_ij s^i s^j + k² − k_ab k^ab, and the last two terms are 2 det k/det q.
    ricci[p] = curvature.ricciScalar - 2 * form(curvature.ricci, 0, s, s) +
      2 * (k[0] * k[2] - k[1] * k[1]) / det;

    for (let i = 0; i < 3; i++) {
      triad.u[i] = x1[i] / length;
      triad.v[i] = (q[0] * x2[i] - q[1] * x1[i]) / (length * root);
    }
    storeWeylScalars(curvature, triad, psi, p);

    // Codazzi: Ω = −2 Im Ψ₂ + ε^ab k_ac q^cd K_db. The last term vanishes on an isolated horizon.
    const commutator = qInverse[0] * (k[0] * kk[1] - k[1] * kk[0]) +
      qInverse[1] * (k[0] * kk[2] - k[2] * kk[0]) + qInverse[2] * (k[1] * kk[2] - k[2] * kk[1]);
    spinFunction[p] = -2 * psi[2].im[p] + commutator / root;
  }
  const intrinsic = { metric, density, connection, ricci };
  const embedding = { extrinsic, meanCurvature, lambda, expansion, shear, shearSquared };
  return { ...intrinsic, ...embedding, normalK, momentumFlux, omega, spinFunction, matter, psi };
}
