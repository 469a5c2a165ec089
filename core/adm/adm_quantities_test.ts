import assert from "node:assert/strict";
import { kerrIsotropic } from "../../synthetic/kerr_isotropic.ts";
import { typedMetric } from "../../synthetic/typed_metric.ts";
import { assertAllClose, assertClose } from "../../tools/test_support.ts";
import { SamplingError } from "../errors.ts";
import { gridSlice } from "../grid/grid_slice.ts";
import { computedPatch } from "../grid/patch.ts";
import { norm, scale, vectorAt } from "../math/vector.ts";
import { asData } from "../plain/plain_slice.ts";
import { admQuantitiesOf } from "./adm_quantities.ts";

const AXIS = [0.36, -0.48, 0.8];

function holeOf(mass) {
  const center = scale([0.137, -0.213, 0.071], mass);
  const { slice } = kerrIsotropic({ mass, spin: 0.6, axis: AXIS, center });
  return { slice, holes: [{ mass, center, radius: mass / 2 }] };
}

/** A plain slice that has data only where `holds` says so. */
function limited(slice, holds) {
  return asData({
    sample(points, depth) {
      for (let p = 0; p < points.length / 3; p++) {
        const point = vectorAt(points, p);
        if (!holds(norm(point))) throw new SamplingError("no-data", point, "No data");
      }
      return slice.sample(points, depth);
    },
  });
}

Deno.test("totalsOf() does not depend on the unit of length", () => {
  for (const mass of [1.3e-4, 1.3e5]) {
    const { slice, holes } = holeOf(mass);
    const { energy, angularMomentum } = admQuantitiesOf(asData(slice), holes);
    assertClose(energy.value / mass, 1, 1e-8);
    assert.ok(energy.error / mass < 1e-7);
    assertAllClose(scale(angularMomentum, mass ** -2), scale(AXIS, 0.6), 1e-8);
  }
});

Deno.test("totalsOf() finds where a plain slice ends, and steps over a gap", () => {
  const { slice, holes } = holeOf(1.3);
  const { energy, spheres } = admQuantitiesOf(
    limited(slice, (r) => r < 60 && (r < 30 || r > 40)),
    holes,
  );
  assertClose(spheres.at(-1).radius, 0.85 * 60, 1);
  assertClose(energy.value, 1.3, energy.error);
  assert.ok(energy.error < 1e-3);
  assert.match(
    admQuantitiesOf(limited(slice, (r) => r < 12), holes).energy.reason,
    /ten total masses/,
  );
});

Deno.test("totalsOf() needs no horizon, and counts the mass that no horizon holds", async () => {
  // A conformally flat star: ψ = 1 + M/2√(r² + 9).
  const factor = "(1 + 0.65/sqrt(x^2 + y^2 + z^2 + 9))^4";
  const metric = { xx: factor, yy: factor, zz: factor };
  const { slice } = await typedMetric(JSON.stringify({ format: 1, metric, halfWidth: 4 }));
  const { energy } = admQuantitiesOf(asData(slice), [], { lo: [-4, -3, -4], hi: [4, 4, 5] });
  assertClose(energy.value, 1.3, Math.min(1e-7, energy.error));
  const light = [{ mass: 0.9, center: [0, 0, 0], radius: 0.5 }];
  assert.equal(admQuantitiesOf(limited(slice, (r) => r < 10), light).energy.value, null);
});

Deno.test("totalsOf() gives a periodic domain none", () => {
  const { slice, holes } = holeOf(1.3);
  const lattice = { origin: [-39, -39, -39], spacing: [2, 2, 2], size: [40, 40, 40] };
  const cell = [{ axis: 2, lo: -40, hi: 40 }];
  const totals = admQuantitiesOf(
    gridSlice([computedPatch(slice.values, lattice)], { cell }),
    holes,
  );
  assert.match(totals.energy.reason, /periodic/);
  assert.equal(totals.momentum, null);
});
