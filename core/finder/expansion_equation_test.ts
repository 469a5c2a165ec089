import assert from "node:assert/strict";
import { brillLindquist } from "../../synthetic/brill_lindquist.ts";
import { kerr } from "../../synthetic/kerr.ts";
import { assertClose } from "../../tools/test_support.ts";
import { addInto, euclideanNorm, largestMagnitude, tabulate } from "../math/arrays.ts";
import { seededRandom } from "../math/random.ts";
import { gaussGrid } from "../sphere/grid.ts";
import { advanced, sphereShape, withLmax } from "../surface/shape.ts";
import {
  deficit,
  evaluate,
  jacobian,
  solveLinearized,
  weightedExpansion,
} from "./expansion_equation.ts";

const center = [0.137, -0.213, 0.071];
const hole = kerr({ mass: 1.3, spin: 0.7, axis: [0.3, -0.5, 0.8], center, boost: [0.2, 0, 0.1] });

Deno.test("F vanishes on the exact horizon of a boosted, tilted hole", () => {
  const values = weightedExpansion(hole.slice, hole.horizon, gaussGrid(9));
  assertClose(largestMagnitude(values), 0, 1e-9, "the largest F");
});

Deno.test("F is 2 (2r − m)/(2r + m) on the spheres about a puncture", () => {
  const { slice } = brillLindquist([{ mass: 1.3, position: center }]);
  for (const r of [0.2, 0.65, 4]) {
    for (const value of weightedExpansion(slice, sphereShape(center, r), gaussGrid(3))) {
      assertClose(value, 2 * (2 * r - 1.3) / (2 * r + 1.3), 1e-12, `F at r = ${r}`);
    }
  }
});

Deno.test("the Jacobian agrees with central differences of F", () => {
  const random = seededRandom(3);
  const shape = withLmax(hole.horizon, 6);
  const change = tabulate(49, () => random() - 0.5);
  const [below, above] = [-1e-5, 1e-5].map((step) =>
    deficit(evaluate(hole.slice, advanced(shape, change, step)))
  );
  const differences = addInto(below, above, -1).map((x) => x / 2e-5);
  const image = jacobian(evaluate(hole.slice, shape))(change);
  const error = euclideanNorm(addInto(image, differences, -1)) / euclideanNorm(differences);
  assertClose(error, 0, 1e-6, "the relative error");
});

Deno.test("a solve that does not converge gives nothing", () => {
  const trial = evaluate(hole.slice, withLmax(hole.horizon, 6));
  const source = tabulate(49, () => 1);
  assert.ok(solveLinearized(trial, source, 1e-6));
  const singular = (x) => jacobian(trial)(x).with(5, 0);
  assert.equal(solveLinearized(trial, source, 1e-6, singular), undefined);
});
