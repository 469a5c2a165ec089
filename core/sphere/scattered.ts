/** Ten expansions of one degree, evaluated together in any direction. */
import { inner } from "../math/arrays.ts";
import type { Vec3 } from "../math/vector.ts";
import { Arena, heap, reserve, simd } from "../simd/kernels.ts";
import { degreeOf, harmonicIndex, harmonicsAt, recurrence } from "./harmonics.ts";

/** The values hold until the next call. */
export type TenFunctions = (n: Vec3) => ArrayLike<number>;

export function plainTenFunctions(expansions: readonly Float64Array[]): TenFunctions {
  return (n: Vec3): number[] => {
    const harmonics = harmonicsAt(degreeOf(expansions[0]), n);
    return expansions.map((coefficients) => inner(coefficients, harmonics));
  };
}

/** Room for the highest degree; a smaller cache is also a faster one. */
const tables = new Arena(2 ** 18);
const values = reserve(10);

export function tenFunctions(expansions: readonly Float64Array[]): TenFunctions {
  const kernels = simd;
  const lmax = degreeOf(expansions[0]);
  if (!kernels) return plainTenFunctions(expansions);
  let start = 0;
  let generation = -1;
  return (n: Vec3): Float64Array => {
    if (generation !== tables.generation) {
      start = writeTable(expansions, lmax);
      generation = tables.generation;
    }
    kernels.sumTenAt(8 * start, lmax, n[0], n[1], n[2], values.byteOffset);
    return values;
  };
}

/** The layout is that of the kernel. P̄_lm = a_lm z P̄_l−1,m − (a_lm/a_l−1,m) P̄_l−2,m */
function writeTable(expansions: readonly Float64Array[], lmax: number): number {
  const start = tables.take(11 * (lmax + 1) * (lmax + 2));
  const a = recurrence(lmax);
  for (let m = 0, at = start; m <= lmax; m++) {
    for (let l = m; l <= lmax; l++, at += 22) {
      const k = harmonicIndex(l, m);
      heap[at] = l === 0 ? 1 / Math.sqrt(4 * Math.PI) : a[k];
      heap[at + 1] = l > m + 1 ? a[k] / a[harmonicIndex(l - 1, m)] : 0;
      for (let f = 0; f < 10; f++) {
        heap[at + 2 + f] = expansions[f][k];
        heap[at + 12 + f] = expansions[f][harmonicIndex(l, -m)];
      }
    }
  }
  return start;
}
