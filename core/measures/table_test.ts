import assert from "node:assert/strict";
import { kerr } from "../../synthetic/kerr.ts";
import { assertClose } from "../../tools/test_support.ts";
import { withErrors } from "../analysis/error_estimates.ts";
import { resolvedHorizon } from "../analysis/resolution.ts";
import { scale } from "../math/vector.ts";
import { asData } from "../plain/plain_slice.ts";
import { sampledOnGrid } from "../../synthetic/spacetime.ts";
import type { Horizon } from "../surface/horizon.ts";
import { declareFamily } from "./declaration.ts";
import { listed, type Measure } from "./measure.ts";
import { declarationsOf, DECLARED, measureAll } from "./table.ts";

function hole(unit: number) {
  return kerr({
    mass: 0.8 * unit,
    spin: 0.6,
    axis: [0.3, -0.5, 0.8],
    center: scale([0.137, -0.213, 0.071], unit),
    boost: [0.1, 0.05, -0.1],
  });
}

function horizonOf(unit: number): Horizon {
  const { slice, horizon } = hole(unit);
  return resolvedHorizon(asData(slice), horizon, 12);
}

/** Its values are the same in every run, so only the floor can give them an error. */
const constant: Measure = {
  quick: true,
  quantities: declareFamily(
    { path: "novel", label: "novel", isList: true, section: "none" },
    [0, 1],
    (n) => ({ dimension: 0, typicalChange: ({ mean }) => (n + 1) * mean.ricci }),
  ),
  measure: () => ({ values: listed("novel", [0, 0]) }),
};

Deno.test("a new family of scalars gets the floor that it declares", () => {
  const spacetime = hole(1);
  const slice = asData(sampledOnGrid(spacetime, 0.15)).atOrder(4);
  const horizon = resolvedHorizon(slice, spacetime.horizon, 8);
  const measures = { constant };
  const measure = (other: Horizon) => measureAll(other, {}, measures);
  const { quantities } = withErrors(
    { slice, horizon, origin: "not-marginal", measure },
    measure(horizon),
    declarationsOf(measures),
  );
  const [first, second] = [...quantities.values()].map(({ error }) => error);
  assert.ok(first > 1e-8, `${first}`);
  assertClose(second / first, 2, 1e-12);
});

Deno.test("a path that is undeclared, of another kind or declared twice is refused", () => {
  const horizon = horizonOf(1);
  const giving = (measurement) => () =>
    measureAll(horizon, {}, { stray: { ...constant, measure: () => measurement } });
  assert.throws(giving({ values: { "novel.2": 1 } }), /declares the scalar novel\.2/);
  assert.throws(giving({ values: {}, vectors: { "novel.0": [0, 0, 0] } }), /vector novel\.0/);
  assert.throws(() => declarationsOf({ constant, again: constant }), /novel\.0 is declared twice/);
});

Deno.test("every declared quantity is measured, scales by its dimension and obeys its formula", () => {
  const [small, large] = [1, 4].map((unit) => {
    const { values, vectors } = measureAll(horizonOf(unit));
    return {
      ...measureAll(horizonOf(unit), { momentSystem: "printed" }).values,
      ...values,
      ...vectors,
    };
  });
  assert.deepEqual(Object.keys(small).sort(), [...DECLARED.keys()].sort());
  for (const { path, dimension, formula } of DECLARED.values()) {
    if (small[path].reason) continue;
    const scaled = [large[path]].flat().map((value) => value / 4 ** dimension);
    [small[path]].flat().forEach((value, i) =>
      assert.ok(Math.abs(scaled[i] - value) <= 1e-10 + 1e-6 * Math.abs(value), path)
    );
    if (!formula) continue;
    assertClose(formula.value(...formula.inputs.map((input) => small[input])), small[path], 1e-11);
  }
});
