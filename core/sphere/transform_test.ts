import fc from "fast-check";
import { assertAllClose, assertClose } from "../../tools/test_support.ts";
import { inner, sumOver, tabulate } from "../math/arrays.ts";
import { seededRandom } from "../math/random.ts";
import { vectorAt } from "../math/vector.ts";
import { RingFourier } from "./fourier_kernel.ts";
import { gaussGrid, ringGrid } from "./grid.ts";
import { expansion } from "./harmonics.ts";
import { PlainTransform } from "./plain_transform.ts";
import { plainTenFunctions, tenFunctions } from "./scattered.ts";
import { SimdTransform } from "./simd_transform.ts";
import { sphereTransform } from "./transform.ts";

Deno.test("RingFourier equals the plain sums, for any even number of points", () => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 15 }), fc.nat(12), fc.nat(), (half, mmax, seed) => {
      const n = 2 * half;
      const random = seededRandom(seed);
      const kernel = new RingFourier(n, mmax);
      const count = 2 * mmax + 1;
      const wave = (k: number, j: number) =>
        (k < mmax ? Math.sin : Math.cos)(Math.abs(k - mmax) * 2 * Math.PI * j / n);
      const modes = tabulate(count, random);
      const values = tabulate(n, random);
      const out = new Float64Array(n);
      const back = new Float64Array(count);
      kernel.synthesize(modes, out, 0);
      kernel.project(values, 0, back);
      assertAllClose(out, tabulate(n, (j) => sumOver(count, (k) => modes[k] * wave(k, j))), 1e-12);
      assertAllClose(
        back,
        tabulate(count, (k) => sumOver(n, (j) => values[j] * wave(k, j))),
        1e-12,
      );
    }),
    { seed: 1 },
  );
});

Deno.test("project() is the transpose of synthesize(), derivatives included", () => {
  const random = seededRandom(2);
  const grid = gaussGrid(9);
  const transform = sphereTransform(grid, 7);
  const coefficients = tabulate(64, random);
  const jet = transform.synthesize(coefficients, 2);
  const weights = jet.map((part) => part.map(random));
  assertClose(
    inner(transform.project(weights), coefficients),
    sumOver(6, (d) => inner(weights[d], jet[d])),
    1e-10,
  );
});

Deno.test("synthesize() on turned rings equals the sum of harmonics at each point", () => {
  const grid = ringGrid(Float64Array.of(0.4, 2.2), 10, { phase: 0.37 });
  const coefficients = tabulate(49, seededRandom(3));
  const expected = tabulate(
    grid.size,
    (p) => expansion(coefficients)(vectorAt(grid.directions, p)),
  );
  assertAllClose(sphereTransform(grid, 6).synthesize(coefficients)[0], expected, 1e-13);
});

Deno.test("the SIMD transforms equal the plain ones, on any rings and with any parts", () => {
  const sizes = [
    fc.integer({ min: 1, max: 7 }),
    fc.integer({ min: 1, max: 15 }),
    fc.nat(13),
  ] as const;
  fc.assert(
    fc.property(...sizes, fc.constantFrom(1, 3, 6), fc.nat(), (nTheta, half, lmax, parts, seed) => {
      const random = seededRandom(seed);
      const grid = ringGrid(tabulate(nTheta, () => 0.3 + 2.5 * random()), 2 * half);
      const fast = SimdTransform.of(grid, lmax)!;
      const plain = new PlainTransform(grid, lmax);
      const coefficients = tabulate((lmax + 1) ** 2, random);
      assertAllClose(
        fast.synthesize(coefficients, parts),
        plain.synthesize(coefficients, parts),
        1e-10,
      );
      const jet = Array.from(
        { length: parts },
        () => random() < 0.3 ? undefined : tabulate(grid.size, random),
      );
      assertAllClose(fast.project(jet), plain.project(jet), 1e-10);
    }),
    { seed: 1 },
  );
});

Deno.test("a transform stays right after others have pushed its tables out", () => {
  const grid = gaussGrid(5);
  const coefficients = tabulate(16, seededRandom(4));
  const fast = SimdTransform.of(grid, 3)!;
  fast.synthesize(coefficients, 1);
  for (const lmax of [94, 95, 96]) SimdTransform.of(gaussGrid(146), lmax)!.project([]);
  const plain = new PlainTransform(grid, 3).synthesize(coefficients, 1);
  assertAllClose(fast.synthesize(coefficients, 1), plain, 1e-13);
});

Deno.test("ten functions by SIMD equal the plain sums, at the poles too", () => {
  const random = seededRandom(5);
  for (const lmax of [0, 1, 2, 7, 98, 98, 98]) {
    const expansions = Array.from({ length: 10 }, () => tabulate((lmax + 1) ** 2, random));
    for (const n of [[0.48, -0.6, 0.64], [0, 0, -1]] as const) {
      assertAllClose(tenFunctions(expansions)(n), plainTenFunctions(expansions)(n), 1e-10);
    }
  }
});
