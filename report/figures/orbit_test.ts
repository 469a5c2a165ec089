import assert from "node:assert/strict";
import { parseHTML } from "linkedom";
import { figuresIn } from "../html.ts";
import { orbitFigures } from "./orbit.ts";

function orbitWith(phases: (number | null)[], frequencies: (number | null)[]) {
  return phases.map((phase, time) => ({
    time,
    separation: 9 - time,
    phase,
    frequency: frequencies[time],
    errors: { separation: 0.01, phase: NaN, frequency: 0.002 },
  }));
}

Deno.test("orbitFigures() draws what is known, and breaks the curve where it is not", () => {
  const drawn = orbitFigures(orbitWith([0, null, null, null, null], [0.1, 0.2, null, 0.3, 0.4]));
  assert.deepEqual(figuresIn(drawn).map(({ name }) => name), [
    "orbit-separation",
    "orbit-frequency",
  ]);
  const { document } = parseHTML(drawn[1].markup);
  const path = document.querySelector('[aria-label="line"] path').getAttribute("d");
  assert.equal(path.replace(/[^ML]/g, ""), "MLML");
  const { places, curves: [{ points }] } = JSON.parse(document.querySelector("script").textContent);
  assert.deepEqual([places[points[2][2]], points[2][3]], ["t = 3", "0.3000 ± 0.0020"]);
});
