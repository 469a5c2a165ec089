import assert from "node:assert/strict";
import { kerr } from "../../synthetic/kerr.ts";
import { assertClose } from "../../tools/test_support.ts";
import { resolvedHorizon } from "../analysis/resolution.ts";
import { asData } from "../plain/plain_slice.ts";
import { stability } from "./stability.ts";

const hole = kerr({ mass: 0.8, center: [0.137, -0.213, 0.071] });
const horizon = resolvedHorizon(asData(hole.slice), hole.horizon);

Deno.test("Schwarzschild has λR_A² = 1", () => {
  assertClose(stability.measure(horizon, {}).values.stability, 1, 1e-10);
});

Deno.test("a linear solve that fails, and so takes no step, gives no stability", () => {
  const spoiled = { ...horizon, shearSquared: horizon.shearSquared.with(7, NaN) };
  assert.match(stability.measure(spoiled, {}).values.stability.reason, /did not converge/);
});
