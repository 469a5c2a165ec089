import assert from "node:assert/strict";
import { brillLindquist } from "../../synthetic/brill_lindquist.ts";
import { kerr } from "../../synthetic/kerr.ts";
import { onGrid } from "../../synthetic/spacetime.ts";
import { SamplingError } from "../errors.ts";
import { add, distance, unit, vectorAt } from "../math/vector.ts";
import { asData } from "../plain/plain_slice.ts";
import { sphereShape } from "../surface/shape.ts";
import { findHorizons } from "./all_horizons.ts";

const center = [0.137, -0.213, 0.071];

function pairAt(separation) {
  const position = add(center, unit([0.6, 0.7, -0.3]), separation);
  return brillLindquist([{ mass: 0.8, position: center }, { mass: 0.2, position }]);
}

Deno.test("a pair has a common horizon exactly where its least c is negative", () => {
  const [close, apart] = [0.65, 0.72].map(pairAt)
    .map(({ slice, box }) => findHorizons(slice, { box, keep: "all", lmax: 16 }));
  assert.deepEqual(close.horizons.map(({ inner }) => inner), [false, true, true]);
  assert.deepEqual(apart.horizons.map(({ inner, undecided }) => [inner, undecided]), [
    [false, undefined],
    [false, undefined],
  ]);
  assert.ok(close.groups[0].least < 0 && apart.groups[0].least > 0);
  assert.deepEqual([close, apart].map(({ groups }) => groups[0].horizons.length), [1, 2]);
});

Deno.test("bad data where the common horizon would be leave the search undecided, with that reason", () => {
  const { slice, box } = pairAt(0.65);
  const sample = (points, depth) => {
    for (let p = 0; p < points.length / 3; p++) {
      const r = distance(vectorAt(points, p), center);
      if (r > 0.375 && r < 0.55) throw new SamplingError("not-finite", center, "Found NaN");
    }
    return slice.sample(points, depth);
  };
  const { horizons, failures } = findHorizons({ sample, values: slice.values }, { box, lmax: 8 });
  assert.deepEqual(horizons.map(({ undecided }) => undecided?.status), [
    "invalid-data",
    "invalid-data",
  ]);
  assert.equal(failures.length, 1);
});

Deno.test("a hole that the edge cuts is one failure, however many peaks its singularity has", () => {
  const hole = kerr({ mass: 1.3, spin: 0.9, axis: [0.3, -0.5, 0.8], center });
  const box = { lo: add(center, [-4, -4, -4]), hi: add(center, [4, 4, 4]) };
  const sample = (points, depth) => {
    const isOut = points.some((x, k) => k % 3 === 2 && x > center[2] + 1.5);
    if (isOut) throw new SamplingError("no-data", center, "No data");
    return hole.slice.sample(points, depth);
  };
  const slice = { sample, values: hole.slice.values };
  assert.ok(asData(slice).candidates(box, "metric").length > 3);
  const { horizons, failures } = findHorizons(slice, { box });
  assert.deepEqual([horizons.length, ...failures.map(({ status }) => status)], [
    0,
    "left-the-grid",
  ]);
});

Deno.test("nothing is sought inside an isolated horizon, and no guess changes a digit", () => {
  const hole = kerr({ mass: 1.3, spin: 0.7, axis: [0.3, -0.5, 0.8], center });
  const grid = onGrid(hole, 0.15);
  const run = (options) => {
    let nearest = Infinity;
    const rough = grid.rough();
    const sample = rough.sample.bind(rough);
    rough.sample = (points, depth) => {
      nearest = Math.min(nearest, distance(vectorAt(points, 0), center));
      return sample(points, depth);
    };
    grid.rough = () => rough;
    const { horizons } = findHorizons(grid, options);
    delete grid.rough;
    return { shapes: horizons.map(({ shape }) => shape), nearest };
  };
  const blind = run({});
  assert.deepEqual(run({ keep: "all", previous: [sphereShape(center, 1)] }), blind);
  assert.ok(blind.shapes.length === 1 && blind.nearest > 2);
  assert.deepEqual(
    run({ guesses: [sphereShape(center, 2.9)], keep: "guessed" }).shapes,
    blind.shapes,
  );
});

Deno.test("two holes far apart are both outermost, and the space around them is hardly sampled", () => {
  const { slice } = pairAt(30);
  let farPoints = 0;
  const sample = (points, depth) => {
    for (let p = 0; p < points.length / 3; p++) {
      farPoints += Number(distance(vectorAt(points, p), center) > 50);
    }
    return slice.sample(points, depth);
  };
  const data = asData({ sample, values: slice.values });
  const holes = [center, add(center, unit([0.6, 0.7, -0.3]), 30)]
    .map((position) => ({ position, height: 1, spacing: 0.05, atEdge: false }));
  data.candidates = () => holes;
  const box = { lo: [-400, -400, -400], hi: [400, 400, 400] };
  const { horizons, failures } = findHorizons(data, { box, lmax: 8 });
  assert.deepEqual(horizons.map(({ inner, undecided }) => [inner, undecided]), [
    [false, undefined],
    [false, undefined],
  ]);
  assert.deepEqual(failures, []);
  assert.equal(farPoints, 32, "one sphere gives the mass");
});
