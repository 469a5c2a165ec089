import assert from "node:assert/strict";
import fc from "fast-check";
import { assertClose, assertRefused } from "../../../tools/test_support.ts";
import { plantedSeries } from "../../../validate/planted_series.ts";
import { range } from "../../math/arrays.ts";
import { converge } from "./convergence.ts";
import { fromTwoRuns, richardson } from "./richardson.ts";

const exactly = (values: number[]) => values.map((value) => ({ value, error: 0, hasBar: true }));

Deno.test("richardson() recovers any power of the spacing, and its error holds the limit", () => {
  const between = (min: number, max: number) => fc.double({ min, max, noNaN: true });
  fc.assert(
    fc.property(between(1.2, 8), between(1.1, 2), between(1.1, 2), fc.boolean(), (p, a, b, up) => {
      const spacings = [0.3, 0.3 * a, 0.3 * a * b];
      const found = richardson(exactly(spacings.map((h) => 7 + (up ? 1 : -1) * h ** p)), spacings);
      assertClose(found.order, p, 1e-6);
      assertClose(found.extrapolated, 7, 1e-8);
      assert.ok(found.error > Math.abs(found.value - 7));
    }),
    { seed: 1 },
  );
});

Deno.test("richardson() gives no order where differences change sign, grow, or lie within the bars", () => {
  const blurred = [1, 1.01, 1.2].map((value) => ({ value, error: 0.02, hasBar: true }));
  for (const runs of [exactly([1, 1.2, 1.1]), exactly([1, 1.15, 1.2]), blurred]) {
    const { order, extrapolated, error } = richardson(runs, [1, 2, 4]);
    assert.deepEqual([order, extrapolated], [null, null]);
    assertClose(error, 0.6, 1e-3);
  }
});

Deno.test("richardson() extrapolates with no order above the scheme's", () => {
  const { order, extrapolated } = richardson(exactly([1, 64, 4096]), [1, 2, 4], 4);
  assertClose(order, 6, 1e-9);
  assertClose(extrapolated, 1 - 63 / 15, 1e-9);
});

Deno.test("richardson() covers two terms that nearly cancel, and takes their order for chance", () => {
  const spacings = [1 / 32, 1 / 24, 1 / 16];
  const runs = exactly(spacings.map((h) => 7 * (1 + 400 * h ** 4 - h ** 2)));
  // Without the scheme's order, they show the order 9.1.
  assertClose(richardson(runs, spacings).order, 9.1, 0.1);
  assert.equal(richardson(runs, spacings, 4).verdict, "does-not-converge");
  for (const expectedOrder of [undefined, 4]) {
    const { value, error } = richardson(runs, spacings, expectedOrder);
    assertClose(value, 7, error);
  }
});

Deno.test("richardson() tells values within their bars from those that do not converge", () => {
  const verdictOf = (values: number[], errors: number[]) =>
    richardson(values.map((value, k) => ({ value, error: errors[k], hasBar: true })), [1, 2, 4])
      .verdict;
  assert.equal(verdictOf([1, 1.1, 1.5], [0.01, 0.01, 0.01]), "converges");
  assert.equal(verdictOf([1, 1.01, 0.99], [0.02, 0.02, 0.02]), "within-bars");
  assert.equal(verdictOf([1, 1.1, 1.15], [0.01, 0.01, 0.5]), "within-bars");
  assert.equal(verdictOf([1, 1.1, 1.105], [0.01, 0.01, 0.01]), "does-not-converge");
  assert.equal(verdictOf([1, 1.2, 1.1], [0.01, 0.01, 0.01]), "does-not-converge");
});

Deno.test("fromTwoRuns() never gives less than the difference, and more for close spacings", () => {
  const errorAt = (coarse: number) =>
    fromTwoRuns(exactly([1, 1.5]), [], { spacings: [1, coarse], expectedOrder: 4 }).error;
  assertClose(errorAt(2), 0.5, 1e-12);
  assertClose(errorAt(1.1), 2.5 * 0.5 / (1.1 ** 2 - 1), 1e-12);
});

/** Two equal holes, of which the one at x = 5 gains area. */
function run(spacing: number, times = range(0, 4), area = 50) {
  const holes = (time: number) =>
    [-5, 5].map((x) => ({
      area: area + (x > 0 ? 0.01 * time : 0) + spacing ** 4,
      spin: 0.2,
      center: [x, 0, 0],
    }));
  return { name: `run ${spacing}`, spacing, histories: plantedSeries(times, holes) };
}

Deno.test("converge() pairs equal holes by their places, whatever their numbers", () => {
  const coarse = run(0.2);
  coarse.histories.reverse();
  const { rows } = converge([coarse, run(0.1)], { expectedOrder: 4, time: 2.5 });
  assertClose(rows[0].values.area.extrapolated, 50.025, 1e-9);
  assertClose(rows[1].values.area.extrapolated, 50, 1e-9);
});

Deno.test("converge() refuses runs that cannot be compared, and names the rows that it leaves out", async () => {
  const refused = (other, message: RegExp) =>
    assertRefused(() => converge([run(0.1), other], { expectedOrder: 4 }), message);
  await refused(run(0.1), /both have the spacing 0.1/);
  await refused(run(0.2, range(0, 4), 60), /different systems/);
  await refused(run(0.2, range(5, 9)), /run 0.1 has t = 0 to 4, and run 0.2 has t = 5 to 9/);
  await refused({ ...run(0.2), spacing: undefined }, /give --spacing/);
  await assertRefused(() => converge([run(0.1), run(0.2)]), /--expected-order/);
  const { rows, warnings } = converge([run(0.1), run(0.2, range(0, 2))], { expectedOrder: 4 });
  assert.equal(rows.length, 6);
  assert.match(warnings[0].message, /Horizon 1 is left out at t = 3 to 4/);
});

Deno.test("converge() covers the exact value where two runs cross by chance, and warns", () => {
  const runs = [[0.1, () => 0.002], [0.2, (time) => 0.002 + 0.01 * (time - 2)]].map((
    [spacing, drift],
  ) => ({
    name: `run ${spacing}`,
    spacing,
    histories: plantedSeries(range(0, 4), (time) => [
      { area: 50 + drift(time), spin: 0.2, center: [0, 0, 0] },
    ]),
  }));
  const { rows, warnings } = converge(runs, { expectedOrder: 4 });
  [0.02, 0.02, 0.01, 0.02, 0.02].forEach((error, k) => {
    assertClose(rows[k].values.area.error, error, 1e-9);
    assert.equal(rows[k].values.area.verdict, k === 2 ? "within-bars" : "unconfirmed");
  });
  assert.deepEqual(converge(runs, { expectedOrder: 4, time: 2 }).rows, [rows[2]]);
  assert.deepEqual(warnings.map(({ code }) => code), ["unconfirmed-order"]);
});

Deno.test("converge() gives an unknown error as null, and repeats the runs' doubts", () => {
  const runs = [run(0.1), run(0.2), {
    ...run(0.3),
    doubts: [{ code: "constraints", message: "M" }],
  }];
  for (
    const { numbers } of runs.flatMap(({ histories }) => histories).flatMap((h) => h.timeSamples)
  ) {
    for (let k = 1; k < numbers.length; k += 2) numbers[k] = NaN;
  }
  const { rows: [{ values }], warnings } = converge(runs);
  const { error, verdict, bars } = values["spin.approximateKilling"];
  assert.deepEqual([error, verdict, bars], [null, "no-bars", [null, null, null]]);
  assert.ok(values.area.error > 0.1 ** 4);
  assert.deepEqual(warnings.map(({ code }) => code), ["incomplete-error", "constraints"]);
  assert.equal(warnings[1].message, "In run 0.3: M");
});

Deno.test("converge() interpolates no run across a gap", () => {
  const coarse = run(0.2);
  for (const { timeSamples } of coarse.histories) timeSamples.splice(2, 1);
  const { rows, warnings } = converge([run(0.1), coarse], { expectedOrder: 4 });
  assert.deepEqual([...new Set(rows.map(({ time }) => time))], [0, 1, 3, 4]);
  assert.match(warnings[0].message, /left out at t = 2,/);
});

const I2 = "multipoles.axisymmetric.I.2";
const L3 = "multipoles.axisymmetric.L.3";

/** A hole whose symmetry axis jumps from `[0, 0.6, 0.8]` at a time, and its multipoles with it. */
function turning(spacing: number, times: number[], jump: number, axis = [1, 0, 0]) {
  const histories = plantedSeries(times, (time) => {
    const value = (time < jump ? 0.3 : -0.15) + 0.001 * (time + 3) ** 2 + spacing ** 4;
    return [{ area: 50, spin: 0.2, center: [0, 0, 0], others: { [I2]: value, [L3]: value } }];
  });
  for (const timeSample of histories[0].timeSamples) {
    timeSample.axis = timeSample.time < jump ? [0, 0.6, 0.8] : axis;
  }
  return { name: `run ${spacing}`, spacing, histories };
}

Deno.test("converge() neither interpolates nor compares multipoles across a change of axis", () => {
  const between = range(0, 12).map((k) => k - 0.5);
  const runs = [turning(0.1, range(0, 11), 3.9), turning(0.2, between, 6)];
  const { rows, warnings } = converge(runs, { expectedOrder: 4 });
  // At 4 and 5 the runs differ in their axis, and at 6 the coarse one changes it.
  const kept = rows.filter(({ values }) => I2 in values);
  assert.deepEqual(kept.map(({ time }) => time), [0, 1, 2, 3, 7, 8, 9, 10, 11]);
  for (const { time, values } of kept) {
    assertClose(values[I2].extrapolated, (time < 4 ? 0.3 : -0.15) + 0.001 * (time + 3) ** 2, 1e-9);
    assert.equal(values[I2].epoch, time < 4 ? undefined : 1);
  }
  assert.ok(rows.every(({ values }) => values.area && !("epoch" in values.area)));
  assert.equal(warnings[0].code, "axis-changes");
  assert.match(warnings[0].message, /horizon 1 different axes at t = 4 to 6,/);
});

Deno.test("converge() leaves out only the odd multipoles where an axis is reversed", () => {
  const runs = [turning(0.1, [0], 1), turning(0.2, [0], 0, [0, -0.6, -0.8])];
  const { rows: [{ values, otherAxes }] } = converge(runs, { expectedOrder: 4 });
  assert.deepEqual([I2 in values, L3 in values, otherAxes], [true, false, [L3]]);
});
