import assert from "node:assert/strict";
import fc from "fast-check";
import { assertClose } from "../../tools/test_support.ts";
import { limitOf } from "./limit.ts";

const RADII = [160, 113, 80, 57, 40, 28, 20];
const spheresOf = (charge, error = () => 0) =>
  RADII.map((radius, k) => ({
    radius,
    value: Float64Array.of(charge(radius, k)),
    error: error(radius),
  }));

Deno.test("limitOf() is exact on a cubic in 1/r", () => {
  const { value, error } = limitOf(spheresOf((r) => 1.3 + 2 / r - 5 / r ** 2 + 9 / r ** 3));
  assertClose(value[0], 1.3, 1e-12);
  assert.ok(error < 1e-11);
});

Deno.test("limitOf() holds the limit of any series in 1/r, under noise that grows outward", () => {
  const share = fc.integer({ min: -1000, max: 1000 }).map((n) => n / 1000);
  const shares = (length) => fc.array(share, { minLength: length, maxLength: length });
  const property = fc.property(
    shares(5),
    shares(7),
    fc.integer({ min: 6, max: 13 }),
    (terms, noise, digits) => {
      const size = (r) => r * 10 ** -digits;
      const charge = (r, k) =>
        terms.reduce((sum, term, n) => sum + term * (2 / r) ** (n + 1), 1.3) +
        noise[k] * size(r) / 2;
      const { value, error } = limitOf(spheresOf(charge, size));
      assertClose(value[0], 1.3, error);
    },
  );
  fc.assert(property, { seed: 23, numRuns: 300 });
});

Deno.test("limitOf() does not settle on inner spheres when the outer ones hold more", () => {
  const { value, error } = limitOf(spheresOf((r) => r > 100 ? 1.31 : 1.3, () => 1e-8));
  assertClose(value[0], 1.31, error);
});
