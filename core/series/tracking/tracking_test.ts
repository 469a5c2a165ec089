import assert from "node:assert/strict";
import { Tracker } from "./tracking.ts";

function sphere(x: number, radius: number, inner = false) {
  const center = [x, 0, 0];
  return {
    center,
    inner,
    area: { value: 200 * radius ** 2 },
    surface: { center, radius: [radius * Math.sqrt(4 * Math.PI)] },
  };
}

function numbers(slices) {
  const tracker = new Tracker();
  return slices.map((horizons, time) => {
    const found = tracker.next(time, horizons);
    return horizons.map((horizon) => found.find((one) => one.horizon === horizon)?.number ?? 0)
      .join();
  });
}

Deno.test("Tracker follows holes that jump by more than their radius, and across a gap", () => {
  const slices = [[sphere(3, 0.5), sphere(-3, 0.3)], [], [sphere(-1, 0.3), sphere(5, 0.5)]];
  assert.deepEqual(numbers(slices), ["1,2", "", "2,1"]);
});

Deno.test("Tracker gives a common horizon a new number, even one hardly larger than the big hole", () => {
  const apart = [sphere(0, 1), sphere(1.15, 0.1)];
  assert.deepEqual(
    numbers([apart, [sphere(0.1, 1.12)], [sphere(0.1, 1.12)], apart, [sphere(0.1, 1.12)]]),
    ["1,2", "3", "3", "1,2", "3"],
  );
});

Deno.test("Tracker drops an inner horizon that continues no track", () => {
  assert.deepEqual(numbers([[sphere(0, 1), sphere(0.3, 0.4, true)]]), ["1,0"]);
});

function orbit(radii: number[], degrees: number) {
  const tracker = new Tracker();
  return [0, 1, 2, 3].map((step) => {
    const horizons = radii.map((radius, k) => {
      const angle = (step * degrees + 180 * k) * Math.PI / 180;
      const hole = sphere(0, radius);
      hole.center.splice(0, 2, 2.2 * Math.cos(angle), 2.2 * Math.sin(angle));
      return hole;
    });
    return tracker.next(step, horizons).map(({ horizon, ambiguous }) =>
      horizons.indexOf(horizon) + (ambiguous ? "?" : "")
    ).join();
  }).slice(1);
}

Deno.test("Tracker tells unequal holes by their areas when slices are far apart", () => {
  for (const degrees of [20, 90, 130, 180]) {
    assert.deepEqual(orbit([0.45, 0.41], degrees), ["0,1", "0,1", "0,1"], `${degrees}°`);
  }
});

Deno.test("Tracker says when it cannot tell equal holes apart", () => {
  assert.doesNotMatch(orbit([0.45, 0.45], 25).join(), /\?/);
  assert.match(orbit([0.45, 0.45], 85)[0], /\?/);
});

Deno.test("Tracker finds a merger between sparse slices, where no hole is expected inside", () => {
  for (const small of [0.9, 0.3, 0.1]) {
    const tracker = new Tracker();
    const apart = (x) => [sphere(small * x, 1), sphere(-x, small)];
    tracker.next(0, apart(14));
    tracker.next(1, apart(-12));
    const [common] = tracker.next(2, [sphere(0.05, 1 + 0.8 * small)]);
    assert.deepEqual([common.number, common.parents], [3, [1, 2]], `mass ratio ${small}`);
  }
});

Deno.test("Tracker takes a missed companion for no merger", () => {
  const pair = [sphere(0, 1), sphere(3, 0.1)];
  assert.deepEqual(numbers([pair, [sphere(0, 1.01)], pair]), ["1,2", "1", "1,2"]);
});

Deno.test("Tracker gives a third hole no number of one that has merged", () => {
  const slices = [
    [sphere(9, 0.48), sphere(-3.3, 0.52), sphere(-1, 0.45)],
    [sphere(9, 0.48), sphere(-2, 1.2)],
    [sphere(5, 0.52), sphere(-2, 1.2)],
    [sphere(0, 1.7)],
    [sphere(0, 1.701)],
  ];
  assert.deepEqual(numbers(slices), ["2,1,3", "2,4", "2,4", "5", "5"]);
});
