import assert from "node:assert/strict";
import { brillLindquist } from "../../synthetic/brill_lindquist.ts";
import { kerr } from "../../synthetic/kerr.ts";
import { assertClose } from "../../tools/test_support.ts";
import { add, unit } from "../math/vector.ts";
import { asData } from "../plain/plain_slice.ts";
import { meanRadius, sphereShape, volumeRadius } from "../surface/shape.ts";
import { climb, descend, Family } from "./constant_expansion.ts";
import { converge } from "./newton.ts";

const center = [0.137, -0.213, 0.071];

Deno.test("about a puncture each member has c = 2 (2r − m)/(2r + m), and its slope", () => {
  const { slice } = brillLindquist([{ mass: 1.3, position: center }]);
  const family = new Family(asData(slice), sphereShape(center, 2), []);
  for (let step = 0; step < 12; step++) {
    const { shape, c, slope } = family.move(-1);
    const r = meanRadius(shape);
    assertClose(c, 2 * (2 * r - 1.3) / (2 * r + 1.3), 1e-9, "c");
    assertClose(slope, 8 * 1.3 * r / (2 * r + 1.3) ** 2, 1e-5, "dc/d ln r");
  }
  assert.ok(family.member.c < 0);
});

Deno.test("a family reaches Kerr's horizon from outside and from inside, off center", () => {
  const hole = kerr({ mass: 1.3, spin: 0.7, axis: [0.3, -0.5, 0.8], center });
  for (const radius of [6, 1.9]) {
    const family = new Family(
      asData(hole.slice),
      sphereShape(add(center, [0.3, 0.1, 0]), radius),
      [],
    );
    assert.ok(descend(family, 0) < 0);
    const { status, shape } = converge(hole.slice, climb(family, 1), 16);
    assert.equal(status, "found");
    assertClose(volumeRadius(shape), volumeRadius(hole.horizon), 1e-8, `from r = ${radius}`);
  }
});

Deno.test("the least c of an equal pair changes sign at the critical separation, 1.5324 m", () => {
  const leastAt = (separation) => {
    const holes = [0.5, -0.5].map((side) => ({
      mass: 1.3,
      position: add(center, unit([0.6, 0.7, -0.3]), 1.3 * side * separation),
      spacing: 0.01,
    }));
    const family = new Family(asData(brillLindquist(holes).slice), sphereShape(center, 2.5), holes);
    return descend(family, -1);
  };
  const [before, after] = [leastAt(1.55), leastAt(1.51)];
  assertClose(1.55 - 0.04 * before / (before - after), 1.53235, 5e-4, "the zero");
});
