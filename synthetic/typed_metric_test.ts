import assert from "node:assert/strict";
import fc from "fast-check";
import { InputError } from "../core/errors.ts";
import { assertClose, assertRefused } from "../tools/test_support.ts";
import { ELEMENTARY } from "./formula/functions.ts";
import { typedMetric } from "./typed_metric.ts";

const withFormula = (xx: string, rest = {}) =>
  JSON.stringify({ metric: { xx, yy: 1, zz: 1 }, halfWidth: 1, ...rest });
const read = (text: string) => typedMetric(text, { name: "m.json" });

Deno.test("every function's derivatives match central differences", async () => {
  const calls = [
    ...[...ELEMENTARY.keys()].map((name) => `${name}(${name === "acosh" ? 1.5 : 0.1} + x*y)`),
    "atan2(x, y)",
    "x^y",
    "x^-2.5",
    "pow(x, 0.3)",
  ];
  for (const call of calls) {
    const { slice } = await read(withFormula(`9 + ${call}`));
    const h = 1e-4;
    const at = (dx: number, dy: number) =>
      slice.values(Float64Array.of(0.7 + dx * h, 0.6 + dy * h, 0))[0];
    const sample = slice.sample(Float64Array.of(0.7, 0.6, 0), "curvature");
    assertClose(sample[6], (at(1, 0) - at(-1, 0)) / (2 * h), 1e-6, call);
    assertClose(
      sample[30],
      (at(1, 1) + at(-1, -1) - at(1, -1) - at(-1, 1)) / (4 * h * h),
      1e-6,
      call,
    );
  }
});

Deno.test("formulas follow the usual precedence, and Fortran's spellings", async () => {
  for (
    const [formula, value] of [["-2^2 + 9", 5], ["2**3**2", 512], ["1.5d-1 * 2D1", 3], [
      "12/2/3",
      2,
    ], ["d1 + 1", 8]] as const
  ) {
    const { slice } = await read(withFormula(formula, { parameters: { d1: 7 } }));
    assertClose(slice.values(new Float64Array(3))[0], value, 1e-14, formula);
  }
});

Deno.test("a mistake is named with its place", async () => {
  await assertRefused(() => read(withFormula("1 + (x * ")), /metric\.xx in m\.json, column 10/);
  await assertRefused(
    () => read(withFormula("1 + 2*Mass")),
    /column 7: "Mass" is not defined.*\n.*\n {8}\^/,
  );
  await assertRefused(() => read(withFormula("1/2 x")), /column 4: a product needs a \*/);
  await assertRefused(() => read(withFormula("sin(x, y)")), /sin takes one argument/);
  await assertRefused(
    () => read(withFormula("a", { definitions: { a: "b", b: "a" } })),
    /in terms of itself/,
  );
  await assertRefused(
    () => read(withFormula("1", { extrinsicCurvature: { yx: 1 } })),
    /unknown key "yx"/,
  );
  await assertRefused(() => read('{\n"metric": {"xx": 1, "xx": 2}}'), /"xx" is repeated at line 2/);
  await assertRefused(
    () => read('{"metric": {"xx": 1}, "halfWidth": 1}'),
    /"metric.yy" is missing/,
  );
  await assertRefused(() => read(withFormula("1", { format: 2 })), /format 2/);
});

Deno.test("nothing but arithmetic and elementary functions is allowed", async () => {
  for (
    const formula of [
      "evaluate(x)",
      "constructor",
      "x.length",
      "f(x) = 1",
      "[1, 2]",
      "x > 0 ? 1 : 2",
      "5!",
      "x mod 2",
      "not x",
      "true",
      "1e999",
      "",
    ]
  ) {
    await assertRefused(() => read(withFormula(formula)), /metric\.xx in m\.json/);
  }
});

Deno.test("a formula beyond the limits is refused", async () => {
  await assertRefused(
    () => read(withFormula(`${"(".repeat(20000)}x${")".repeat(20000)}`)),
    /nested more than 500/,
  );
  await assertRefused(() => read(withFormula("x+".repeat(60000) + "x")), /longer than/);
});

Deno.test("damaged text gives a metric or a clear error", async () => {
  const text = withFormula("1 + 2*M/sqrt(x^2 + r)", {
    parameters: { M: 1.5 },
    definitions: { r: "exp(-y) * z^2" },
    center: [0, 1, "M"],
  });
  await fc.assert(
    fc.asyncProperty(
      fc.nat(text.length),
      fc.nat(4),
      fc.string({ maxLength: 3 }),
      async (at, cut, insert) => {
        await read(text.slice(0, at) + insert + text.slice(at + cut)).catch((error) => {
          assert.ok(error instanceof InputError && error.message.includes("m.json"), error.stack);
        });
      },
    ),
    { seed: 1, numRuns: 300 },
  );
});

Deno.test("a file may have comments, trailing commas and its format as text", async () => {
  const { slice } = await read(`// flat, but stretched
    { "format": "1", /* along x */ "metric": { "xx": "8/2", "yy": 1, "zz": 1, }, "halfWidth": 1, }`);
  assertClose(slice.values(new Float64Array(3))[0], 4, 0);
});

Deno.test("a long flat sum or product is no nesting, and a vast file names the limit", async () => {
  const { slice } = await read(withFormula("1" + " + 0.001*x".repeat(2000) + " * 1".repeat(600)));
  assertClose(slice.values(Float64Array.of(0.7, 0, 0))[0], 2.4, 1e-12);
  await assertRefused(() => read(withFormula("1 ".repeat(1e7))), /longer than 10000000 char/);
  await assertRefused(() => read(withFormula("1+".repeat(4e6) + "1")), /100,?000 char/);
});
