import assert from "node:assert/strict";
import fc from "fast-check";
import { concise, verbatim } from "./latex.ts";

Deno.test("concise() writes the error in the last digits", () => {
  for (
    const [value, error, text] of [
      [0.94537974, 6.31e-4, "0.94538(64)"],
      [0.94537974, 6.4e-4, "0.94538(64)"],
      [0.94537974, 9.9e-4, "0.94538(99)"],
      [0.94537974, 9.95e-4, "0.9454(10)"],
      [0.99999, 0.012, "1.000(12)"],
      [-12.34, 1.5, "-12.3(15)"],
      [-1e-17, 0.0013, "0.0000(13)"],
      [1234.4, 56, "1234(56)"],
      [12345, 560, "1.235(56)\\times10^{4}"],
      [2.5e-7, 3e-9, "2.500(30)\\times10^{-7}"],
      [14.700000000000003, 0, "14.7"],
      [-1.5e-9, null, "-1.5\\times10^{-9}"],
    ] as const
  ) assert.equal(concise(value, error), text);
});

Deno.test("concise() reads back as the value, with an error that is never understated", () => {
  const magnitude = (least: number, most: number) =>
    fc.tuple(fc.integer({ min: 1000, max: 9999 }), fc.integer({ min: least, max: most }))
      .map(([digits, power]) => Number(`${digits}e${power - 3}`));
  fc.assert(
    fc.property(
      magnitude(-30, 30),
      magnitude(-12, 4),
      fc.constantFrom(1, -1, 0),
      (size, share, sign) => {
        const [value, error] = [sign * size, size * share];
        const text = concise(value, error);
        const [, shown, decimals = "", units, power = 0] =
          /^(-?\d+(?:\.(\d+))?)\(([1-9]\d)\)(?:\\times10\^\{(-?\d+)\})?$/.exec(text);
        const unit = 10 ** (Number(power) - decimals.length);
        assert.ok(Math.abs(Number(`${shown}e${power}`) - value) <= 0.51 * unit, text);
        assert.ok(units * unit >= error * (1 - 1e-9) && (units - 1) * unit < error, text);
        assert.doesNotMatch(shown, /^-[0.]*$/);
      },
    ),
    { numRuns: 20000, seed: 34 },
  );
});

Deno.test("verbatim() lets no character of a text act on TeX", () => {
  const inert =
    /\\symbol\{\d+\}|\\[`'^~"rvc]\{[a-z]\}|\\mbox\{-\}|\\ |\[U\+[\dA-F]+\]|[a-z\d.+=]/gi;
  fc.assert(
    fc.property(fc.oneof(fc.string(), fc.string({ unit: "binary" })), (text) => {
      assert.equal(verbatim(text).replace(inert, ""), "\\{}");
    }),
    { numRuns: 2000, seed: 34 },
  );
  assert.equal(verbatim("u\u0308_χ"), '\\texttt{\\"{u}\\symbol{95}[U+03C7]}');
});
