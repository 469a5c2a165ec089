/** A hole near a face of each kind. `FACES=600` runs more cases. */
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { analyze } from "../../core/analysis/analyze.ts";
import { InputError, orMistake } from "../../core/errors.ts";
import { gridSlice } from "../../core/grid/grid_slice.ts";
import { computedPatch } from "../../core/grid/patch.ts";
import { PAIRS } from "../../core/math/symmetric.ts";
import { add, cross, norm, scale, vec3, vectorAt } from "../../core/math/vector.ts";
import { analyzeIteration } from "../../run/slice/iteration.ts";
import { one, using } from "../../tools/reader_test_support.ts";
import { inScratch } from "../../tools/test_support.ts";
import { writeCarpetFile } from "../../tools/writers/carpet.ts";

const MASS = 0.7;
const CELLS = 36;

/** Punctures with Bowen-York spins. Beyond `reach` their fields fade, so that periods join smoothly. */
function punctures(holes, reach = Infinity) {
  return (points: Float64Array) => {
    const out = new Float64Array(4 * points.length);
    for (let p = 0; 3 * p < points.length; p++) {
      let psi = 1;
      const a = [0, 0, 0, 0, 0, 0];
      for (const { at, spin } of holes) {
        const offset = add(vectorAt(points, p), at, -1);
        const r = norm(offset);
        const fade = Math.exp(-((r / reach) ** 4));
        const [n, s] = [scale(offset, 1 / r), scale(cross(spin, offset), 1 / r)];
        psi += fade * MASS / 2 / r;
        PAIRS.forEach(([i, j], c) => a[c] += fade * 3 * (s[i] * n[j] + s[j] * n[i]) / r ** 3);
      }
      PAIRS.forEach(([i, j], c) => {
        out[12 * p + c] = i === j ? psi ** 4 : 0;
        out[12 * p + 6 + c] = a[c] / psi ** 2;
      });
    }
    return out;
  };
}

/** The signs of each symmetry about the face x = 0, and the line that states it. */
const KINDS = {
  outer: { line: "" },
  lower: { signs: [-1, 1, 1], line: "ReflectionSymmetry::reflection_x = yes" },
  upper: { signs: [-1, 1, 1], line: "ReflectionSymmetry::reflection_upper_x = yes" },
  rot180: { signs: [-1, -1, 1], line: 'ActiveThorns = "RotatingSymmetry180"' },
  parity: { signs: [-1, -1, -1], line: "ParitySymmetry::parity = yes" },
  periodic: { line: "Periodic::periodic_x = yes" },
};

const unit = fc.integer({ min: -1000, max: 1000 }).map((n) => n / 1003);
const CASES = fc.record({
  kind: fc.constantFrom(...Object.keys(KINDS)),
  parameters: fc.constantFrom("right", "absent", "misspelt"),
  isStaggered: fc.boolean(),
  isSingle: fc.boolean(),
  spacing: fc.constantFrom(0.05, 0.065, 0.08),
  depth: fc.integer({ min: 1, max: 1000 }).map((n) => n / 1013),
  across: fc.tuple(unit, unit),
  spin: fc.oneof(fc.constant([0, 0, 0]), fc.tuple(unit, unit, unit)),
});

function planted({ kind, isStaggered, isSingle, spacing: h, depth, across, spin: direction }) {
  const { signs } = KINDS[kind];
  const side = kind === "upper" ? -1 : 1;
  const period = CELLS * h;
  const hole = {
    at: [side * depth, 0.1 * across[0], 0.1 * across[1]],
    spin: scale(direction, 0.05),
  };
  const turned = (v, parity) => vec3((i) => parity * signs[i] * v[i]);
  const holes = signs
    ? [hole, { at: turned(hole.at, 1), spin: turned(hole.spin, signs[0] * signs[1] * signs[2]) }]
    : kind === "periodic"
    ? [-2, -1, 0, 1, 2].map((k) => ({ ...hole, at: add(hole.at, [period, 0, 0], k) }))
    : [hole];
  const exact = punctures(holes, kind === "periodic" ? 1.2 : Infinity);
  const values = isSingle ? (points) => exact(points).map(Math.fround) : exact;
  const first = isStaggered ? h / 2 : 0;
  const patchFrom = (x, count) =>
    computedPatch(values, {
      origin: [x, -23.5 * h, -23.5 * h],
      spacing: [h, h, h],
      size: [count, 48, 48],
    });
  const half = patchFrom(side > 0 ? first : -first - (CELLS - 1) * h, CELLS);
  // The truth: the same points with no face nearby. One period about the hole holds it once.
  const start = kind === "periodic" ? Math.round(depth / h) - CELLS / 2 : -CELLS;
  const whole = patchFrom(
    first + start * h,
    -2 * start + 2 * Math.round(kind === "periodic" ? depth / h : 0),
  );
  const box =
    `CoordBase::xmin = ${side > 0 ? 0 : -period}\nCoordBase::xmax = ${side > 0 ? period : 0}\n` +
    `CoordBase::dx = ${h}\nCoordBase::boundary_shiftout_x_lower = 1\n`;
  return { half, whole, box };
}

Deno.test("a hole near a face is right or refused, whatever the parameters say", async () => {
  const tally = { right: 0, refused: 0, cut: 0 };
  await fc.assert(
    fc.asyncProperty(CASES, (sample) =>
      inScratch(async (folder) => {
        const { kind, parameters, isSingle } = sample;
        const { half, whole, box } = planted(sample);
        await writeCarpetFile(join(folder, "adm.h5"), one({}, half), {
          precision: isSingle ? "single" : "double",
        });
        const line = parameters === "right"
          ? KINDS[kind].line
          : KINDS[kind].line.replace(/[io]/, "");
        if (parameters !== "absent") writeFileSync(join(folder, "run.par"), `${box}${line}\n`);
        const options = { quick: true, lmax: 12 };
        const result = await using(
          folder,
          (run) => orMistake(() => analyzeIteration(run, 0, options)),
        );
        if (result instanceof InputError) {
          assert.notEqual(parameters, "right", result.message);
          assert.match(result.message, /--symmetry/);
          return void tally.refused++;
        }
        // An outer boundary may cut the horizon, and the search then says so.
        if (kind === "outer" && result.horizons.length === 0) {
          assert.ok(result.failures.length > 0);
          return void tally.cut++;
        }
        const truth = analyze(gridSlice([whole]), options).horizons;
        assert.equal(result.horizons.length, truth.length);
        result.horizons.forEach(({ area }, k) =>
          assert.ok(
            Math.abs(area.value / truth[k].area.value - 1) < (kind === "outer" ? 2e-3 : 1e-4),
          )
        );
        tally.right++;
      })),
    { seed: 3, numRuns: Number(Deno.env.get("FACES") ?? 40), endOnFailure: true },
  );
  if (Deno.env.get("FACES")) console.log(tally);
  assert.ok(tally.right > 10 * tally.refused, JSON.stringify(tally));
});
