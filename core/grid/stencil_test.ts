import assert from "node:assert/strict";
import fc from "fast-check";
import { assertAllClose, assertClose } from "../../tools/test_support.ts";
import { range, tabulate } from "../math/arrays.ts";
import { seededRandom } from "../math/random.ts";
import { reserve, simd } from "../simd/kernels.ts";
import { SAMPLE } from "../slice/slice.ts";
import {
  CONFORMAL,
  fromConformal,
  plainFromConformal,
  plainToConformal,
  toConformal,
} from "./conformal_variables.ts";
import { interpolate, plainInterpolate, Stencil } from "./stencil.ts";

const stencil = new Stencil();
const data = reserve(12 ** 3 * CONFORMAL.size);

Deno.test("the SIMD kernels are in use", () => assert.ok(simd));

Deno.test("both stencils give the derivatives of x²y³z exactly", () => {
  const [x, y, z] = [0.5 * 2.3, 0.25 * 1.6, 2 * 2.9];
  for (const n of range(0, 124)) {
    const value = (0.5 * (n % 5)) ** 2 * (0.25 * (Math.floor(n / 5) % 5)) ** 3 * 2 *
      Math.floor(n / 25);
    data.fill(value, CONFORMAL.size * n, CONFORMAL.size * (n + 1));
  }
  stencil.useArray(data.byteOffset / 8, [14, 70, 350]);
  stencil.moveTo({ lo: [0, 0, 0], hi: [4, 4, 4] }, [2.3, 1.6, 2.9], [0.5, 0.25, 2]);
  const first = [2 / x, 3 / y, 1 / z];
  const second = [2 / x / x, 6 / x / y, 2 / x / z, 6 / y / y, 3 / y / z, 0];
  const expected = [1, ...first, ...second].map((factor) => factor * x ** 2 * y ** 3 * z);
  for (const kernel of [interpolate, plainInterpolate]) {
    kernel(stencil, 2);
    assertAllClose(tabulate(10, (d) => stencil.jets[CONFORMAL.size * d + 3]), expected, 1e-11);
  }
});

Deno.test("the SIMD stencil equals the plain one, across blocks", () => {
  const widths = fc.integer({ min: 2, max: 12 });
  fc.assert(
    fc.property(widths, fc.constantFrom(0, 1, 2), fc.nat(), (width, order, seed) => {
      const random = seededRandom(seed);
      const pick = (count: number) => Math.floor(count * random());
      data.set(data.map(random));
      stencil.blocks.set(range(0, 63).map(() => data.byteOffset / 8 + CONFORMAL.size * pick(1000)));
      stencil.layout.set([
        pick(4),
        pick(4),
        pick(4),
        2,
        CONFORMAL.size,
        4 * CONFORMAL.size,
        16 * CONFORMAL.size,
      ]);
      const index = [0, 1, 2].map(() => width / 2 - random());
      stencil.moveTo({ lo: [0, 0, 0], hi: [width - 1, 0, 0] }, index, [0.7, 1.1, 0.9]);
      plainInterpolate(stencil, order);
      const plain = stencil.jets.slice();
      stencil.jets.fill(NaN);
      interpolate(stencil, order);
      for (let field = 0; field < CONFORMAL.size; field++) {
        const count = [1, 4, 10][field < CONFORMAL.a ? order : Math.max(0, order - 1)];
        for (const at of range(field, CONFORMAL.size * count - 1, CONFORMAL.size)) {
          assertClose(stencil.jets[at], plain[at], 1e-12);
        }
      }
    }),
    { seed: 1, numRuns: 40 },
  );
});

Deno.test("both stencils give the values of one field, or of three, exactly", () => {
  const cubic = (x, y, z, field) => (field + 1) * x ** 3 - y * z ** 2 + field;
  for (const fields of [1, 3]) {
    data.fill(NaN);
    for (const n of range(0, 63)) {
      for (let f = 0; f < fields; f++) data[fields * n + f] = cubic(n % 4, (n >> 2) % 4, n >> 4, f);
    }
    stencil.useArray(data.byteOffset / 8, [fields, 4 * fields, 16 * fields]);
    stencil.moveTo({ lo: [0, 0, 0], hi: [3, 3, 3] }, [1.3, 1.6, 2.9], [0.5, 0.25, 2]);
    for (const kernel of [interpolate, plainInterpolate]) {
      stencil.jets.fill(NaN);
      kernel(stencil, 0);
      const expected = tabulate(fields, (f) => cubic(1.3, 1.6, 2.9, f));
      assertAllClose(stencil.jets.subarray(0, fields), expected, 1e-12);
    }
  }
});

Deno.test("the SIMD conversions equal the plain ones, at any scale and at excised points", () => {
  const scales = fc.integer({ min: -30, max: 30 });
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 150 }), scales, fc.nat(), (count, exponent, seed) => {
      const random = seededRandom(seed);
      const scale = 10 ** exponent;
      const adm = tabulate(12 * count, (k) => {
        if (random() < 0.01) return [NaN, Infinity, -3 * scale][k % 3];
        return scale * (random() - 0.5 + ([0, 3, 5].includes(k % 12) ? 2 : 0));
      });
      const [fast, plain] = [toConformal, plainToConformal].map((convert) => {
        const out = new Float64Array(CONFORMAL.size * count);
        convert(adm, out);
        return out.map((value, k) =>
          k % CONFORMAL.size === CONFORMAL.w ? value * scale ** 0.5 : value
        );
      });
      assert.deepEqual([...fast].map(Number.isNaN), [...plain].map(Number.isNaN));
      assertAllClose(fast.map((x) => x || 0), plain.map((x) => x || 0), 1e-14);

      stencil.jets.set(stencil.jets.map(() => 0.5 + random()));
      const [a, b] = [fromConformal, plainFromConformal].map((convert) => {
        const sample = new Float64Array(1 + SAMPLE.size);
        convert(stencil.jets, sample, 1);
        return sample;
      });
      assertAllClose(a, b, 1e-12);
    }),
    { seed: 1, numRuns: 40 },
  );
});
