import fc from "fast-check";
import { assertClose } from "../../tools/test_support.ts";
import { sumOver, tabulate } from "../math/arrays.ts";
import { seededRandom } from "../math/random.ts";
import { interpolateSix, Stencil } from "./stencil_kernel.ts";

const DERIVATIVES = ["", "x", "y", "z", "xx", "xy", "xz", "yy", "yz", "zz"];

Deno.test("interpolateSix() equals the plain triple sum", () => {
  fc.assert(
    fc.property(
      fc.integer({ min: 2, max: 12 }),
      fc.constantFrom(0, 1, 2),
      fc.nat(),
      (width, order, seed) => {
        const random = seededRandom(seed),
          stencil = new Stencil(),
          count = width ** 3,
          out = new Float64Array(61);
        Object.assign(stencil, { width, data: tabulate(12 * count, random) });
        for (let n = 0; n < count; n++) stencil.offsets[n] = 12 * Math.floor(count * random());
        for (const weights of stencil.weights) weights.set(weights.map(() => random() - 0.5));
        interpolateSix(stencil, 6, order, out, 1);
        DERIVATIVES.filter((name) => name.length <= order).forEach((name, d) => {
          const weight = (n: number, axis: number) =>
            stencil
              .weights[axis][
                3 * (Math.floor(n / width ** axis) % width) + name.split("xyz"[axis]).length - 1
              ];
          for (let field = 0; field < 6; field++) {
            const plain = sumOver(count, (n) =>
              weight(n, 0) * weight(n, 1) * weight(n, 2) *
              stencil.data[stencil.offsets[n] + 6 + field]);
            assertClose(out[1 + 6 * d + field], plain, 1e-12);
          }
        });
      },
    ),
    { seed: 1, numRuns: 30 },
  );
});
