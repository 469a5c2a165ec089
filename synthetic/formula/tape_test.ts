import assert from "node:assert/strict";
import fc from "fast-check";
import { reserve, simd } from "../../core/simd/kernels.ts";
import { Graph } from "./expression.ts";
import { plainArithmetic, Tape } from "./tape.ts";

Deno.test("a tape gives its formulas at any count of points, also between runs of another", () => {
  const graph = new Graph();
  const [x, y, z] = [0, 1, 2].map((i) => graph.variable(i));
  const tape = new Tape([x.times(y).minus(3).over(z), x.plus(z).sqrt(), y.pow(0.3)]);
  const other = new Tape([x.times(7).plus(11)]);
  const coordinate = fc.double({ min: 0.1, max: 9, noNaN: true });
  const point = fc.tuple(coordinate, coordinate, coordinate);
  fc.assert(fc.property(fc.array(point, { maxLength: 300, size: "max" }), (points) => {
    const flat = Float64Array.from(points.flat());
    other.evaluate(flat);
    const exact = points.flatMap(([a, b, c]) => [(a * b - 3) / c, Math.sqrt(a + c), b ** 0.3]);
    const values = tape.evaluate(flat);
    assert.equal(values.length, exact.length);
    assert.ok(exact.every((one, k) => Math.abs(values[k] - one) < 1e-12));
  }));
});

Deno.test("the SIMD arithmetic agrees with its plain twin", () => {
  const [a, b, fast, plain] = [0, 1, 2, 3].map(() => reserve(6));
  a.set([1.5, -2, 0, 7, 1e300, NaN]), b.set([3, 0.1, 0, -Infinity, 1e10, 1]);
  for (const code of [0, 1, 2, 3, 4]) {
    simd?.arithmetic(code, fast.byteOffset, a.byteOffset, b.byteOffset, 6);
    plainArithmetic(code, plain.byteOffset, a.byteOffset, b.byteOffset, 6);
    assert.deepEqual([...fast], [...plain]);
  }
});
