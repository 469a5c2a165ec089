/** A function that interpolates a table linearly, as SciPy does by default. `TABLES=200` runs more cases. */
import assert from "node:assert/strict";
import { kerr } from "../../synthetic/kerr.ts";
import { kerrIsotropic } from "../../synthetic/kerr_isotropic.ts";
import { cubeAround } from "../../synthetic/spacetime.ts";
import { analyze } from "../analysis/analyze.ts";
import { quantityAt } from "../analysis/paths.ts";
import { seededRandom } from "../math/random.ts";
import { meanRadius } from "../surface/shape.ts";
import { sliceFromFunction } from "./from_function.ts";

function tabulated(values, step, offset) {
  return (points: Float64Array) => {
    const out = new Float64Array(4 * points.length);
    const share = points.map((x) => x / step - offset - Math.floor(x / step - offset));
    for (let corner = 0; corner < 8; corner++) {
      const up = (k) => corner >> k % 3 & 1;
      values(points.map((x, k) => x + (up(k) - share[k]) * step)).forEach((value, at) => {
        let weight = 1;
        for (let k = 3 * Math.floor(at / 12), end = k + 3; k < end; k++) {
          weight *= up(k) ? share[k] : 1 - share[k];
        }
        out[at] += weight * value;
      });
    }
    return out;
  };
}

Deno.test("the errors hold the roughness of a function whose table fits the lattice", () => {
  const random = seededRandom(7);
  const misses = [];
  for (let n = 0; n < Number(Deno.env.get("TABLES") ?? 4); n++) {
    const parameters = {
      mass: 1.3,
      spin: 0.7 * random(),
      axis: [1, 2, 3],
      center: [0.013, -0.02, 0.031],
    };
    const hole = (n % 2 ? kerr : kerrIsotropic)(parameters);
    const radius = meanRadius(hole.horizon);
    const spacing = radius / (9 + 6 * random());
    const f = tabulated(
      hole.slice.values,
      spacing / (1 + Math.floor(3 * random())),
      n < 2 ? 0 : random(),
    );
    const slice = sliceFromFunction(f, { box: cubeAround([0, 0, 0], 2 * radius), spacing });
    const [horizon] = analyze(slice, { guesses: [hole.horizon], keep: "guessed" }).horizons;
    for (const path of ["area", "mass", "spin.approximateKilling", "multipoles.axisymmetric.I.2"]) {
      const { value, error } = quantityAt(horizon, path);
      if (value !== null) misses.push(Math.abs(value - hole.exact[path]) / error);
    }
  }
  misses.sort((a, b) => b - a);
  assert.ok(misses.length >= 12 && misses[0] < 1.5, String(misses.slice(0, 5)));
});
