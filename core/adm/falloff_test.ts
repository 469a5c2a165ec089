import assert from "node:assert/strict";
import { typedMetric } from "../../synthetic/typed_metric.ts";
import { assertAllClose, assertClose } from "../../tools/test_support.ts";
import { inShell, onLevels, remapped } from "../../validate/adm_cases.ts";
import { BOOST } from "../../validate/cases.ts";
import { asData } from "../plain/plain_slice.ts";
import { admQuantitiesOf } from "./adm_quantities.ts";

Deno.test("admQuantitiesOf() gives P = γMv where the metric tends to a multiple of δ_ij", () => {
  const known = remapped(BOOST, { factor: 1.4 });
  const { momentum, angularMomentum } = admQuantitiesOf(asData(known.slice), [known.hole]);
  assertAllClose(momentum, known.momentum, 1e-7);
  assertAllClose(angularMomentum, known.angularMomentum, 1e-7);
});

Deno.test("admQuantitiesOf() covers what coordinates that fall as r^−½ add", () => {
  const known = remapped(BOOST, { decay: 0.5, stretch: 0.1, delay: 0.4 });
  const { energy, momentum, vectorErrors } = admQuantitiesOf(asData(known.slice), [known.hole]);
  assertClose(energy.value, known.energy, energy.error);
  assertAllClose(momentum, known.momentum, vectorErrors.momentum);
});

Deno.test("admQuantitiesOf() gives boosted Painlevé-Gullstrand no momentum", async () => {
  // g = η + w² T T + w (T n + n T), with w² = 2M/r, and T and n the rest frame's dt and dr.
  const [mass, v] = [1.3, 0.2];
  const gamma = 1 / Math.sqrt(1 - v * v);
  const definitions = { X: "g*(x-v*t)", r: "sqrt(X^2+y^2+z^2)", w: "sqrt(2*M/r)" };
  const T = ["g", "(-g*v)", "0", "0"];
  const n = ["(-g*v*X/r)", "(g*X/r)", "(y/r)", "(z/r)"];
  const fourMetric = Object.fromEntries([..."txyz"].flatMap((a, i) =>
    [..."txyz"].map((b, j) => [
      a + b,
      `${i === j ? (i ? 1 : -1) : 0}+w^2*${T[i]}*${T[j]}+w*(${T[i]}*${n[j]}+${T[j]}*${n[i]})`,
    ]).slice(i)
  ));
  const parameters = { M: mass, v, g: gamma };
  const { slice } = await typedMetric(
    JSON.stringify({ format: 1, parameters, definitions, fourMetric, halfWidth: 4 }),
  );
  const holes = [{ mass, center: [0.137, -0.213, 0.071], radius: 2 * mass }];
  const { energy, momentum, vectorReasons } = admQuantitiesOf(asData(slice), holes);
  assertClose(energy.value, gamma * mass, energy.error);
  assert.equal(momentum, null);
  assert.match(vectorReasons.momentum, /fast enough/);
});

Deno.test("admQuantitiesOf() counts matter beyond its largest sphere in the error", () => {
  const known = inShell({ mass: 0.004, radius: 73, width: 2 }, {
    spin: [0.2, -0.3, 0.5],
    momentum: [0.3, 0.1, -0.2],
  });
  const slice = onLevels(known.values, { reach: 80, cells: 48, isSingle: false });
  const { energy, spheres } = admQuantitiesOf(slice, [known.hole]);
  assert.ok(spheres.at(-1).radius < 69);
  assertClose(energy.value, known.energy, energy.error);
});
