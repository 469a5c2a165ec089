/** A planted inspiral whose plane and spins precess, with every number known in closed form. */
import assert from "node:assert/strict";
import fc from "fast-check";
import { assertClose } from "../../../tools/test_support.ts";
import { plantedResult, plantedSeries } from "../../../validate/planted_series.ts";
import { range } from "../../math/arrays.ts";
import { seededRandom } from "../../math/random.ts";
import { add, cross, distance, dot, frameAbout, norm, scale, unit } from "../../math/vector.ts";
import { record } from "../history.ts";
import { orbitOf, pairSamplesOf } from "./orbit.ts";
import { summaryOf } from "../summary.ts";
import { Tracker } from "../tracking/tracking.ts";

const [X, Y, Z] = frameAbout(unit([0.4, -0.7, 0.5]));
const ORIGIN = [0.31, -0.17, 0.23];
/** The plane is tilted against Z, and turns about it at this rate. */
const TILT = 0.3;
const PRECESSION = 1.1e-3;

function turned(vector, axis, angle: number) {
  const along = scale(axis, dot(axis, vector));
  const across = add(vector, along, -1);
  return add(add(along, across, Math.cos(angle)), cross(axis, across), Math.sin(angle));
}

/** Rigid rotations by ψ about the normal and by α about Z have the angular velocity ψ̇ N + α̇ Z. */
function exactAt(t: number) {
  const precessed = (vector) => turned(vector, Z, PRECESSION * t);
  const normal = precessed(turned(Z, X, TILT));
  const n = turned(precessed(X), normal, 0.015 * t + 3e-6 * t * t);
  const whole = add(scale(normal, 0.015 + 6e-6 * t), Z, PRECESSION);
  const omega = add(whole, n, -dot(whole, n));
  const masses = [1.1 * (1 + 2e-4 * (1 - Math.exp(-t / 150))), 0.6];
  const chis = [add(scale(Y, 0.2), Z, 0.6), add(scale(X, -0.75), Z, -0.2)].map(precessed);
  const q = masses[1] / masses[0];
  const [along, across] = [dot, (a, b) => norm(cross(a, b))].map((part) =>
    chis.map((chi) => part(chi, unit(omega)))
  );
  return {
    n,
    masses,
    chis,
    separation: 18 * (1 - t / 1600) ** 0.25 + 0.1 * Math.cos(0.013 * t),
    orbitalFrequency: norm(omega),
    chiEff: (masses[0] * along[0] + masses[1] * along[1]) / (masses[0] + masses[1]),
    chiP: Math.max(across[0], q * (4 * q + 3) / (4 + 3 * q) * across[1]),
  };
}

function hole(mass: number, center, chi = [0, 0, 0]) {
  const area = 8 * Math.PI * mass ** 2 * (1 + Math.sqrt(1 - dot(chi, chi)));
  return { area, spin: norm(chi) * mass ** 2, axis: norm(chi) ? unit(chi) : Z, center };
}

function holesAt(t: number) {
  const { n, masses, chis, separation } = exactAt(t);
  return [0.35, -0.65].map((share, k) =>
    hole(masses[k], add(ORIGIN, n, share * separation), chis[k])
  );
}

/** From 0 to about 800, which is two orbits, with intervals of 0.5 to 1.5 times `step`. */
function unevenTimes(step: number, seed: number): number[] {
  const random = seededRandom(seed);
  return range(0, 800, step).map((time) => time && time + step * (random() - 0.5) / 2);
}

const NAMES = ["separation", "orbitalFrequency", "chiEff", "chiP"];

function assertHeld(name: string, { value, error }, exact: number, share: number): void {
  const text = `${name} is ${value} ± ${error}, and should be ${exact}`;
  assert.ok(Math.abs(value - exact) <= error, text);
  assert.ok(error < share * Math.abs(exact), text);
}

function assertQuoted(times: number[], referenceTime: number, share: number): void {
  const { binary, holes, massRatio } = summaryOf(plantedSeries(times, holesAt), [], {
    referenceTime,
  });
  const exact = exactAt(referenceTime);
  for (const name of NAMES) assertHeld(name, binary[name], exact[name], share);
  assertHeld("the mass ratio", massRatio, exact.masses[0] / exact.masses[1], share);
  holes.forEach(({ time, mass, dimensionlessSpin, spinVector, vectorErrors }, k) => {
    assert.equal(time, referenceTime);
    assertHeld("the mass", mass, exact.masses[k], share);
    assertHeld("the spin", dimensionlessSpin, norm(exact.chis[k]), share);
    const miss = distance(spinVector, scale(exact.chis[k], exact.masses[k] ** 2));
    assert.ok(miss <= vectorErrors.spinVector, `the spin vector is off by ${miss}`);
  });
}

const anyTime = fc.noBias(fc.nat(7000)).map((k) => 0.1 * k + 0.0137);

Deno.test("a precessing binary is quoted between uneven slices, within bars of under 1%", () => {
  fc.assert(
    fc.property(fc.nat(), anyTime, (seed, time) => assertQuoted(unevenTimes(20, seed), time, 0.01)),
    { seed: 23, numRuns: 60 },
  );
});

Deno.test("its bars still hold at six slices to an orbit", () => {
  fc.assert(
    fc.property(fc.nat(), anyTime, (seed, time) => assertQuoted(unevenTimes(60, seed), time, 0.3)),
    { seed: 23, numRuns: 100 },
  );
});

Deno.test("its phase is ∫|Ω| dt, and by default it is quoted on the first slice", () => {
  const histories = plantedSeries(unevenTimes(40, 5), holesAt);
  const phaseAt = (t: number) =>
    range(0.5, 2000).reduce((sum, k) => sum + exactAt(k * t / 2000).orbitalFrequency * t / 2000, 0);
  const orbit = orbitOf(pairSamplesOf(histories));
  for (const { time, separation, phase, frequency, errors } of orbit) {
    assertClose(phase, phaseAt(time), errors.phase + 1e-12);
    assertClose(frequency, exactAt(time).orbitalFrequency, errors.frequency);
    assertClose(separation, exactAt(time).separation, 1e-12);
    assertClose(phase, phaseAt(time), 1e-3);
    assertClose(frequency, exactAt(time).orbitalFrequency, 1e-5);
  }
  const { binary } = summaryOf(histories);
  assertHeld("orbits", binary.orbits, phaseAt(orbit.at(-1).time) / (2 * Math.PI), 1e-3);
  for (const name of NAMES) assertHeld(name, binary[name], exactAt(0)[name], 0.03);
});

Deno.test("slices too sparse to count the turns give a reason, also where the holes seem to rest", () => {
  for (const step of [190, 370, 400]) {
    const histories = plantedSeries(range(0, 800, step), holesAt);
    const [on, between] = [step, 1.4 * step].map((referenceTime) =>
      summaryOf(histories, [], { referenceTime }).binary
    );
    assertClose(on.separation.value, exactAt(step).separation, 1e-12);
    for (const name of [...NAMES, "orbits"]) {
      assert.match(between[name].reason, /too sparse to count the turns/);
      if (name !== "separation") assert.match(on[name].reason, /too sparse/);
    }
    const orbit = orbitOf(pairSamplesOf(histories));
    assert.ok(orbit.slice(1).every(({ phase, frequency }) => phase === null && frequency === null));
  }
});

Deno.test("after a long gap the phase is unknown, and the frequency is known again", () => {
  const times = unevenTimes(20, 1).filter((time) => time < 150 || time > 550);
  assertQuoted(times, 611, 0.01);
  const orbit = orbitOf(pairSamplesOf(plantedSeries(times, holesAt)));
  assert.deepEqual(orbit.map(({ phase }) => phase === null), times.map((time) => time > 550));
});

Deno.test("a swing through periastron between two slices is not taken for a step back", () => {
  const angles = [0, 0.1, 0.25, 6.1, 6.25];
  const { binary } = summaryOf(plantedSeries(range(0, 200, 50), (time) => [
    hole(1.1, ORIGIN),
    hole(0.6, add(ORIGIN, turned(X, Z, angles[time / 50]), 18)),
  ]));
  assert.match(binary.orbits.reason, /from t = 100 to 150: the orbit seems to reverse/);
});

Deno.test("holes that fall head-on have no frequency, and no plane for χ_eff", () => {
  const { binary } = summaryOf(plantedSeries(range(0, 20, 4), (time) => [
    hole(1.1, ORIGIN, scale(Y, 0.4)),
    hole(0.6, add(ORIGIN, X, 9 - 0.005 * time ** 2)),
  ]));
  assertClose(binary.orbitalFrequency.value, 0, 1e-12);
  assert.match(binary.chiEff.reason, /no plane/);
});

Deno.test("a reference time beyond the holes' slices gives reasons and a warning", () => {
  for (const referenceTime of [-1, 61]) {
    const summary = summaryOf(plantedSeries([0, 20, 40, 60], holesAt), [], { referenceTime });
    assert.deepEqual([summary.binary, summary.massRatio, summary.holes[0].spinVector], [
      null,
      null,
      null,
    ]);
    assert.match(summary.whyNoBinary, /a pair from t = 0 to 60/);
    assert.match(summary.holes[1].mass.reason, /t = 0 to 60/);
    assert.equal(
      summary.warnings.filter(({ message }) => /reference time/.test(message)).length,
      2,
    );
  }
});

Deno.test("one slice gives only the separation, and two give a reason for what would have no error", () => {
  const { binary } = summaryOf(plantedSeries([0], holesAt));
  assertClose(binary.separation.value, 18.1, 1e-12);
  assert.match(binary.orbits.reason, /one slice/);
  const two = summaryOf(plantedSeries([0, 20], holesAt), [], { referenceTime: 7 }).binary;
  for (const name of NAMES) assert.match(two[name].reason, /two slices/);
});

Deno.test("like holes that turn by half an orbit are told apart by their spins, or with a warning", () => {
  const summaryWith = (spins) => {
    const histories = plantedSeries(
      range(0, 400, 100),
      (time) =>
        spins.map((chi, k) =>
          hole(0.55, add(ORIGIN, turned(X, Z, 0.031 * time), k ? -5 : 5), scale(Y, chi))
        ),
    );
    const { warnings } = summaryOf(histories);
    return {
      isKept: histories.every((one) => new Set(one.values("dimensionlessSpin")).size === 1),
      isWarned: warnings.some(({ message }) => /exchanged/.test(message)),
    };
  };
  assert.deepEqual(summaryWith([0.08, 0.1]), { isKept: true, isWarned: false });
  assert.ok(summaryWith([0.08, 0.0801]).isWarned);
});

Deno.test("the separation goes the short way through a periodic face", () => {
  const periodicCell = [{ axis: 0, lo: 0, hi: 40 }];
  const horizons = [hole(1.1, [2, 1, 0]), hole(0.6, [38, 4, 0])].map(plantedResult);
  const histories = new Map();
  const numbered = new Tracker().next(0, horizons, { cell: periodicCell });
  record(histories, { step: 0, time: 0 }, numbered, { horizons, settings: { periodicCell } });
  assertClose(summaryOf([...histories.values()]).binary.separation.value, 5, 1e-12);
});
