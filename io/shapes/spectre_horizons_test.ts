import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { range } from "../../core/math/arrays.ts";
import { add, fromAngles, type Vec3 } from "../../core/math/vector.ts";
import { meanRadius, radialGap, type Shape } from "../../core/surface/shape.ts";
import { gridPoints, writeSpectreHorizons } from "../../tools/writers/spectre_surface.ts";
import { assertAllClose, assertClose, assertRefused, inScratch } from "../../tools/test_support.ts";
import { openShapeFiles, readShape, readShapes } from "./shape_file.ts";
import { shapesAtTime } from "./spectre_horizons.ts";

const CENTER: Vec3 = [0.3, -0.2, 0.1];

function assertDescribes(shape: Shape, center: Vec3, radius: (n: Vec3) => number, within: number) {
  const gap = radialGap(shape);
  for (const n of range(1, 20).map((k) => fromAngles(0.15 * k, 2.4 * k))) {
    assertClose(gap(add(center, n, radius(n))), 0, within);
  }
}

/** Spheres whose radii tell them apart, by time. */
function spheres(radii: [number, number][]) {
  const observations = radii.map(([time, r]) => ({ time, points: gridPoints(CENTER, () => r, 4) }));
  return { lmax: 4, observations };
}

function sphereTable(frame: string, radii: [number, number][]) {
  return { frame, lmax: 2, rows: radii.map(([time, r]) => [time, ...CENTER, 1, r * Math.sqrt(8)]) };
}

async function radiiAt(paths: string[], time: number) {
  const { shapes, notes } = shapesAtTime((await openShapeFiles(paths)).tracks, time);
  return { radii: shapes.map(meanRadius), notes: notes.join("\n") };
}

Deno.test("readShapes() fits points to the degree of their grid, anywhere and in any unit", () =>
  inScratch(async (folder) => {
    const path = join(folder, "Surfaces.h5");
    const number = (min: number, max: number) => fc.double({ min, max, noNaN: true });
    const property = fc.asyncProperty(number(-6, 6), number(-9, 9), async (power, shift) => {
      const size = 10 ** power;
      const center: Vec3 = [shift * size, size, -2 * size];
      const radius = ([x, y, z]: Vec3) => size * (1 + 0.1 * x * y + 0.03 * x * z ** 11);
      const observations = [{ time: 0, points: gridPoints(center, radius, 12) }];
      await writeSpectreHorizons(path, { "AhA.vol": { lmax: 12, observations } });
      assertDescribes((await readShapes(path))[0], center, radius, 1e-9 * size);
    });
    await fc.assert(property, { seed: 1, numRuns: 5 });
  }));

Deno.test("readShapes() takes points in single precision, on a surface with no symmetry", () =>
  inScratch(async (folder) => {
    const path = join(folder, "Surfaces.h5");
    const radius = ([x, y, z]: Vec3) => 0.7 + 0.05 * x * y + 0.03 * z - 0.04 * x * z * z;
    const observations = [{ time: 0, points: gridPoints(CENTER, radius, 12) }];
    await writeSpectreHorizons(path, { "A.vol": { lmax: 12, observations, precision: "single" } });
    assertDescribes((await readShapes(path))[0], CENTER, radius, 2e-7);
  }));

Deno.test("readShapes() follows the normalisation and the signs of the tables", () =>
  inScratch(async (folder) => {
    const path = join(folder, "Reductions.h5");
    const c = [4, 0.1, 0.2, 0.3, 0.04, 0.05, 0.06, 0.07, 0.08];
    // The Legendre functions of norm 1, with cos mφ or sin mφ, written out.
    const radius = ([x, y, z]: Vec3) =>
      (c[0] / Math.sqrt(2) + c[2] * Math.sqrt(3 / 2) * z) / 2 +
      c[6] * Math.sqrt(5 / 8) * (3 * z * z - 1) / 2 +
      Math.sqrt(3 / 4) * (c[3] * x - c[1] * y) + Math.sqrt(15 / 4) * z * (c[7] * x - c[5] * y) +
      Math.sqrt(15 / 16) * (c[8] * (x * x - y * y) - c[4] * 2 * x * y);
    const table = { frame: "Inertial", lmax: 4, rows: [[0, ...CENTER, 2, ...c]] };
    await writeSpectreHorizons(path, { "ObservationAhA_Ylm.dat": table });
    assertDescribes((await readShapes(path))[0], CENTER, radius, 1e-14);
  }));

Deno.test("each horizon of the slice's time is taken once, and a gap is named", () =>
  inScratch(async (folder) => {
    const path = join(folder, "Horizons.h5");
    await writeSpectreHorizons(path, {
      "AhB/Coordinates.vol": spheres([[0, 2], [0.3, 2.3]]),
      "AhA/Coordinates.vol": spheres([[0.3, 1.3], [0, 1], [0.1, 1.1]]),
      "AhA/Coefficients.dat": sphereTable("Inertial", [[0, 7], [0.3, 7]]),
      "AhC_Ylm.dat": sphereTable("Inertial", [[0.3, 9], [0.4, 3.4], [0.3, 3.3]]),
      "ObservationExcisionBoundaryA.vol": spheres([[0, 0.5]]),
    });
    assertAllClose((await readShapes(path)).map(meanRadius), [1, 2], 1e-12);
    assertAllClose((await radiiAt([path], 0.1 + 0.2)).radii, [1.3, 2.3, 3.3], 1e-12);
    const { radii, notes } = await radiiAt([path], 0.1);
    assertAllClose(radii, [1.1], 1e-12);
    assert.match(notes, /^AhB\/Coordinates.vol in .* has no surface at time 0.1, and is left out$/);
    await assertRefused(
      () => readShapes(path, { time: 0.2 }),
      /time 0.2 in .*Horizons.h5: its 4 times run from 0 to 0.4, and come nearest at 0.1 and 0.3/,
    );
    await assertRefused(() => readShape(path), /Horizons.h5 as one shape.*readShapes/);
  }));

Deno.test("segments add up, and a lone surface serves another time with a warning", () =>
  inScratch(async (folder) => {
    const paths = ["0.h5", "1.h5"].map((name) => join(folder, name));
    await writeSpectreHorizons(paths[0], { "AhA.vol": spheres([[0, 1], [5, 2]]) });
    await writeSpectreHorizons(paths[1], { "AhA.vol": spheres([[5, 3]]) });
    assertAllClose((await radiiAt(paths, 0)).radii, [1], 1e-12);
    const both = await radiiAt(paths, 5);
    assertAllClose(both.radii, [3], 1e-12);
    assert.match(both.notes, /Several files contain AhA at time 5; it is taken from .*1.h5/);
    assert.match((await radiiAt([paths[1]], 6)).notes, /of time 5, but the slice is of time 6/);
  }));

Deno.test("a table in a frame that moves is never used", () =>
  inScratch(async (folder) => {
    const path = join(folder, "Reductions.h5");
    const moving = { "ObservationAhA_Ylm.dat": sphereTable("Distorted", [[0, 1], [1, 1]]) };
    const cause = /ObservationAhA_Ylm.dat in .*Reductions.h5: .* in the Distorted frame/;
    await writeSpectreHorizons(path, moving);
    await assertRefused(() => readShapes(path), cause);
    await writeSpectreHorizons(path, { ...moving, "AhC.dat": sphereTable("Inertial", [[1, 3]]) });
    await assertRefused(() => radiiAt([path], 0), cause);
    const { radii, notes } = await radiiAt([path], 1);
    assertAllClose(radii, [3], 1e-12);
    assert.match(notes, cause);
  }));

Deno.test("a bad file is refused with its name and the cause", () =>
  inScratch(async (folder) => {
    const path = join(folder, "bad.h5");
    const good = gridPoints(CENTER, () => 1, 8);
    const surface = (points: Vec3[]) => ({ lmax: 8, observations: [{ time: 0, points }] });
    const table = (...row: number[]) => ({ frame: "Inertial", lmax: 2, rows: [row] });
    const cases = [
      [{}, /contains none of SpECTRE's horizons/],
      [{ "A.vol": surface(good.slice(1)) }, /_x does not contain the 9 × 17 numbers/],
      [{ "A.vol": surface(good.with(3, [0, NaN, 0])) }, /_y is not finite/],
      [{ "A.vol": surface(good.with(3, [0, 0, 9])) }, /no smooth, star-shaped surface/],
      [{ "A.vol": surface(good.map(([x, y]) => [x, y, 0])) }, /no closed surface/],
      [{ "A.dat": table(0, ...CENTER, 3, 1) }, /Lmax is 3; expected a whole number from 0 to 2/],
      [{ "A.dat": table(0, ...CENTER, 2, 1, NaN) }, /coef\(1,-1\) is NaN/],
      [{ "A.dat": table(NaN, ...CENTER, 2, 1) }, /no valid time/],
      [{ "A.dat": table(0, ...CENTER, 2, -1) }, /no smooth, star-shaped surface/],
    ] as const;
    for (const [subfiles, cause] of cases) {
      await writeSpectreHorizons(path, subfiles);
      await assertRefused(() => readShapes(path), new RegExp(`bad\\.h5.*${cause.source}`));
    }
    await writeSpectreHorizons(path, { "A.vol": surface(good) });
    writeFileSync(path, readFileSync(path).subarray(0, -900));
    await assertRefused(() => readShapes(path), /bad\.h5: .*(truncated|cut short)/);
  }));
