import assert from "node:assert/strict";
import { interpolated, sharplyInterpolated } from "./between_slices.ts";

Deno.test("the bars of an interpolation hold an extremum midway between two slices", () => {
  const parabola = (time) => 1.3 + 1e-3 * (time - 2.5) ** 2;
  for (const times of [[2, 3, 1], [2, 3, 1, 4, 0, 5]]) {
    const samples = times.map((time) => ({ value: parabola(time), error: 1e-9 }));
    const sharp = sharplyInterpolated(times, samples, 2.5);
    assert.ok(Math.abs(sharp.value - 1.3) <= sharp.error);
    const vectors = samples.map(({ value, error }) => ({ value: [value, 0, 0], error }));
    const cautious = interpolated(times, vectors, 2.5);
    assert.ok(Math.abs(cautious.value[0] - 1.3) <= cautious.error);
  }
});
