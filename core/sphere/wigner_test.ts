import fc from "fast-check";
import { assertClose } from "../../tools/test_support.ts";
import { range } from "../math/arrays.ts";
import { harmonicIndex } from "./harmonics.ts";
import { wignerColumn } from "./wigner.ts";

const factorial = (n) => n < 2 ? 1 : n * factorial(n - 1);

/** Wigner's own sum. */
function bySum(l, m, s, theta) {
  const root = Math.sqrt([l + m, l - m, l + s, l - s].map(factorial).reduce((a, b) => a * b));
  return range(Math.max(0, s - m), Math.min(l + s, l - m)).reduce(
    (sum, k) =>
      sum + (-1) ** (m - s + k) * root * Math.cos(theta / 2) ** (2 * l + s - m - 2 * k) *
        Math.sin(theta / 2) ** (m - s + 2 * k) /
        [l + s - k, k, m - s + k, l - m - k].map(factorial).reduce((a, b) => a * b),
    0,
  );
}

Deno.test("the recurrence agrees with Wigner's sum, at the poles too", () => {
  const angles = fc.double({ min: 0, max: Math.PI, noNaN: true });
  fc.assert(
    fc.property(fc.integer({ min: -8, max: 8 }), angles, (s, theta) => {
      const d = wignerColumn(8, s)(theta);
      for (const l of range(Math.abs(s), 8)) {
        for (const m of range(-l, l)) {
          assertClose(d[harmonicIndex(l, m)], bySum(l, m, s, theta), 1e-12);
        }
      }
    }),
    { seed: 1 },
  );
});
