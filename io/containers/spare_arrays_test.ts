import { equal, notEqual, ok } from "node:assert/strict";
import { giveBack, takeArray } from "./spare_arrays.ts";

Deno.test("an array that was given back serves once more, for its own length and precision", () => {
  const array = takeArray(8, 1001);
  giveBack(array);
  equal(takeArray(8, 1001), array);
  notEqual(takeArray(8, 1001), array);
  giveBack(array);
  ok(takeArray(4, 1001) instanceof Float32Array);
  giveBack(array);
  equal(takeArray(8, 1000).length, 1000);
});

Deno.test("a part of a buffer, or an array beyond the limit, is not kept", () => {
  for (const array of [new Float64Array(20).subarray(10), new Float64Array(2 ** 22 + 1)]) {
    giveBack(array);
    ok(takeArray(8, array.length) !== array);
  }
});
