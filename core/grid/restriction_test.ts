import assert from "node:assert/strict";
import { countOf, indicesOf } from "../slice/box.ts";
import { coveredRegion, withRestriction } from "./restriction.ts";
import { Level } from "./level.ts";
import { CONFORMAL } from "./conformal_variables.ts";

function cubic([x, y, z], field) {
  return field + x ** 3 - 2 * x * y * z + field * y * z * z;
}

/** 20³ cells, with NaN in those under `finer`. */
function levelData(number, finer) {
  const h = 0.4 / 2 ** number;
  const origin = [0.4, -0.8, 0].map((middle) => middle - 9.5 * h);
  const level = new Level([{ level: number, origin, spacing: [h, h, h], size: [20, 20, 20] }], 12);
  const covered = new Set(
    finer && coveredRegion(level, finer.level).flatMap(indicesOf).map(String),
  );
  const values = (box, out = new Float64Array(countOf(box) * CONFORMAL.size)) => {
    indicesOf(box).forEach((cell, p) => {
      const position = covered.has(String(cell)) ? [NaN, NaN, NaN] : level.positionOf(cell);
      for (let f = 0; f < CONFORMAL.size; f++) out[p * CONFORMAL.size + f] = cubic(position, f);
    });
    return out;
  };
  return {
    level,
    values: finer ? withRestriction({ level, values }, finer, 4, CONFORMAL.size) : values,
  };
}

Deno.test("withCoveredRebuilt() restores a cubic through levels that are themselves rebuilt", () => {
  const { level, values } = levelData(0, levelData(1, levelData(2, levelData(3))));
  const restricted = values(level.bounds);
  indicesOf(level.bounds).forEach((cell, p) => {
    for (let f = 0; f < CONFORMAL.size; f++) {
      const error = restricted[p * CONFORMAL.size + f] - cubic(level.positionOf(cell), f);
      assert.ok(Math.abs(error) < 1e-11, `cell ${cell}, field ${f}: off by ${error}`);
    }
  });
});
