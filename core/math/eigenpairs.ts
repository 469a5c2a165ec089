import { EigenvalueDecomposition } from "ml-matrix";
import { addInto, combine, inner, multiply, rescale } from "./arrays.ts";

/** The symmetric problem A x = λ B x, with B positive definite. */
export interface Pencil {
  /** Returns A x and B x. */
  apply(x: Float64Array): [Float64Array, Float64Array];
  /** The diagonal of an approximate inverse of A + B, zero for entries outside the problem. */
  preconditioner: Float64Array;
}

export interface Eigenpairs {
  /** In ascending order. */
  values: number[];
  /** The vectors, orthonormal under B. */
  coefficients: Float64Array[];
}

/** A dozen serve as a rule. A horizon that a boost flattens fourfold takes about a thousand. */
const MOST_ITERATIONS = 2000;

/** A vector x, with A x and B x. */
type Triple = Float64Array[];

/**
 * The lowest eigenpairs, as many as there are guesses, by LOBPCG (Knyazev 2001): Rayleigh-Ritz on
 * the current vectors, their preconditioned residuals and their last steps. Undefined on a stall.
 */
export function lowestEigenpairs(
  pencil: Pencil,
  guesses: readonly Float64Array[],
  tolerance: number,
): Eigenpairs | undefined {
  const count = guesses.length;
  const withImages = (x: Float64Array): Triple => [x, ...pencil.apply(x)];
  let basis = orthonormalize(guesses.map((guess) => withImages(guess.slice())));
  for (let iteration = 0; iteration < MOST_ITERATIONS && basis.length >= count; iteration++) {
    const projected = basis.map((a) => basis.map((b) => inner(a[0], b[1])));
    if (!projected.flat().every(Number.isFinite)) return undefined;
    const ritz = new EigenvalueDecomposition(projected, { assumeSymmetric: true });
    const values = ritz.realEigenvalues.slice(0, count);
    const mixes = values.map((_, k) => ritz.eigenvectorMatrix.getColumn(k));
    const current = mixes.map((factors) => mix(basis, factors));
    const corrections = current.flatMap(([, ax, bx], k) => {
      const residual = addInto(ax.slice(), bx, -values[k]);
      const correction = multiply(residual, pencil.preconditioner);
      return inner(correction, residual) > tolerance ** 2 ? [correction] : [];
    });
    if (corrections.length === 0) return { values, coefficients: current.map(([x]) => x) };
    const steps = basis.length > count
      ? mixes.map((factors) => mix(basis.slice(count), factors.slice(count)))
      : [];
    basis = orthonormalize([...current, ...corrections.map(withImages), ...steps]);
  }
  return undefined;
}

/** The mirror images of some vectors in the span of others. */
export function mirrored(
  vectors: readonly Float64Array[],
  span: readonly Float64Array[],
): Float64Array[] {
  const basis = orthonormalize(span.map((x) => [x.slice(), x.slice(), x.slice()])).map(([x]) => x);
  return vectors.map((x) => addInto(combine(basis, basis.map((b) => 2 * inner(b, x))), x, -1));
}

function mix(triples: Triple[], factors: number[]): Triple {
  return [0, 1, 2].map((part) => combine(triples.map((triple) => triple[part]), factors));
}

/** Gram-Schmidt under B and in place, which drops a vector that adds almost nothing. */
function orthonormalize(triples: Triple[]): Triple[] {
  const basis: Triple[] = [];
  for (const triple of triples) {
    const before = inner(triple[0], triple[2]);
    for (const other of basis) {
      const overlap = inner(triple[0], other[2]);
      for (let part = 0; part < 3; part++) addInto(triple[part], other[part], -overlap);
    }
    const after = inner(triple[0], triple[2]);
    if (after > 1e-8 * before) basis.push(triple.map((part) => rescale(part, after ** -0.5)));
  }
  return basis;
}
