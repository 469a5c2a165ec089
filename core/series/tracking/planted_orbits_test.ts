/** Plants orbits whose story is known. The series must tell it, or warn that it cannot. */
import assert from "node:assert/strict";
import fc from "fast-check";
import { plantedResult } from "../../../validate/planted_series.ts";
import { seededRandom } from "../../math/random.ts";
import { add, scale } from "../../math/vector.ts";
import { record } from "../history.ts";
import { summaryOf } from "../summary.ts";
import { Tracker } from "./tracking.ts";

const MASS = 1.7;
const PERIOD = 120 * MASS;
const ORIGIN = [0.31, -0.17, 0.23];
const [U, V, W] = [[2, 1, 2], [1, 2, -2], [-2, 2, 1]].map((axis) => scale(axis, 1 / 3));

const between = (min: number, max: number) =>
  fc.noBias(fc.nat(1000)).map((k) => min + (max - min) * k / 1000);

const plans = fc.record({
  ratio: fc.oneof(fc.constant(1), between(1, 1.3), between(1, 20)),
  perOrbit: fc.oneof(between(4, 8), between(4, 40)),
  /** Of ln(mass) in one orbit, for each of three holes. */
  growth: fc.oneof(fc.constant([0, 0, 0]), fc.tuple(...[0, 1, 2].map(() => between(0, 0.2)))),
  ending: fc.constantFrom("merger", "merger", "orbit", "fly-by"),
  /** The holes that are still found inside their common horizon. */
  inner: fc.subarray(["A", "B"]),
  /** The share of the small hole's mass that the remnant has gained, at least by the area law. */
  gain: between(0.45, 0.9),
  third: fc.option(
    fc.record({ mass: between(0.05, 1), fate: fc.constantFrom("stays", "leaves", "merges") }),
    { freq: 2 },
  ),
  /** When the small hole is missed, in orbits. */
  missed: fc.oneof(fc.constant(null), fc.constant(null), between(0.3, 1.6)),
  seed: fc.nat(),
});

/** The holes after so many orbits. A and B merge into AB at 2, and that with C into ABC at 3. */
function holesAt(orbits: number, { ratio, growth, ending, inner, gain, third }) {
  const grown = (mass: number, k: number) => mass * MASS * Math.exp(growth[k] * orbits);
  const joined = (a: number, b: number) => Math.max(a, b) + gain * Math.min(a, b);
  const hole = (name: string, mass: number, center, inner = false) => ({
    name,
    mass,
    center,
    inner,
  });
  const share = 1 / (1 + ratio);
  const [a, b] = [grown(1 - share, 0), grown(share, 1)];
  const angle = 2 * Math.PI * orbits;
  const line = add(scale(U, Math.cos(angle)), V, Math.sin(angle));
  const apart = ending === "fly-by"
    ? add(scale(U, 4 * MASS), V, 20 * MASS * (orbits - 2))
    : scale(line, MASS * (ending === "orbit" ? 7 : 1.5 + 5 * Math.max(0, 1 - orbits / 2) ** 0.25));
  const pair = (offset, inner: boolean) => [
    hole("A", a, add(ORIGIN, offset, -share), inner),
    hole("B", b, add(ORIGIN, offset, 1 - share), inner),
  ];
  const hasMerged = ending === "merger" && orbits >= 2;
  const inside = pair(scale(line, 0.3 * MASS), true).filter(({ name }) => inner.includes(name));
  const holes = hasMerged
    ? [hole("AB", joined(a, b), ORIGIN), ...orbits < 2.3 ? inside : []]
    : pair(apart, false);
  if (!third || (third.fate === "leaves" && orbits > 1.2)) return holes;
  const c = grown(third.mass, 2);
  const falls = third.fate === "merges" && ending === "merger";
  if (falls && orbits >= 3) return [hole("ABC", joined(joined(a, b), c), ORIGIN)];
  const height = MASS * (falls ? 2 + 10 * (3 - orbits) : 20 + 5 * orbits);
  return [...holes, hole("C", c, add(ORIGIN, W, height))];
}

function follow(plan) {
  const random = seededRandom(plan.seed);
  const tracker = new Tracker();
  const histories = new Map();
  const labels = new Set<string>();
  const births = new Map<string, number>();
  const missedStep = plan.missed && Math.round(plan.missed * plan.perOrbit);
  for (let step = 0; step < 3.6 * plan.perOrbit; step++) {
    const time = step * PERIOD / plan.perOrbit;
    const holes = holesAt(step / plan.perOrbit, plan)
      .filter(({ name }) => name !== "B" || step !== missedStep)
      .map((hole) => ({ ...hole, rank: random() })).sort((a, b) => a.rank - b.rank);
    const horizons = holes.map(({ mass, center, inner }) => {
      const area = 16 * Math.PI * mass ** 2 * (1 + 2e-4 * (random() - 0.5));
      return plantedResult({ area, spin: 0, center, inner });
    });
    const numbered = tracker.next(time, horizons);
    record(histories, { step, time }, numbered);
    holes.forEach(({ name }, k) => {
      labels.add(`${name} ${numbered.find(({ horizon }) => horizon === horizons[k])?.number}`);
      if (!births.has(name)) births.set(name, time);
    });
  }
  const summary = summaryOf([...histories.values()].sort((a, b) => a.number - b.number));
  return { summary, labels: [...labels].map((label) => label.split(" ")), births };
}

/** Each planted horizon has one number of its own, and the mergers are the planted ones. */
function isRight(plan, { summary, labels, births }): boolean {
  const names = new Map(labels.map(([name, number]) => [Number(number), name]));
  if (labels.length !== births.size || names.size !== births.size || names.has(NaN)) return false;
  const planted = ["AB", "ABC"].filter((name) => births.has(name));
  const interval = PERIOD / plan.perOrbit;
  const mergers = summary.mergers.map(({ of, into, time }) => {
    const name = names.get(into);
    const parts = of.map((number) => names.get(number)).sort().join("");
    return parts === name && Math.abs(time.value + interval / 2 - births.get(name)) < 1e-9 && name;
  });
  const hasRatio = plan.third
    ? summary.massRatio === null
    : Math.abs(summary.massRatio?.value / plan.ratio - 1) < 2e-4;
  return String(mergers) === String(planted) && hasRatio &&
    summary.holes.length === births.size - planted.length;
}

const warningsOfSearch = ({ warnings }) => warnings.filter(({ code }) => code !== "area-decreases");

Deno.test("a series tells the story of planted orbits, or warns that it cannot", () => {
  fc.assert(
    fc.property(plans, (plan) => {
      const followed = follow(plan);
      const doubts = warningsOfSearch(followed.summary);
      assert.ok(isRight(plan, followed) || doubts.length > 0, String(followed.labels));
      if (plan.third?.fate === "leaves") assert.ok(doubts.some((w) => w.code === "horizon-lost"));
    }),
    { seed: 22, numRuns: 200 },
  );
});

Deno.test("a series tells it with no warning where two holes are unlike, or the slices dense", () => {
  // Inside their common horizon the planted holes have jumped, and like ones cannot be told apart.
  const clear = plans.map((plan) => ({ ...plan, third: null, missed: null }))
    .filter(({ ratio, perOrbit, inner }) => ratio > 1.6 || (perOrbit > 10 && inner.length === 0));
  fc.assert(
    fc.property(clear, (plan) => {
      const followed = follow(plan);
      assert.deepEqual(warningsOfSearch(followed.summary), []);
      assert.ok(isRight(plan, followed), String(followed.labels));
    }),
    { seed: 22, numRuns: 100 },
  );
});
