import assert from "node:assert/strict";
import { recentChunk } from "./recent_chunks.ts";

Deno.test("recentChunk() unpacks a chunk of a file once, until others have taken its room", () => {
  const [file, other] = [{}, {}];
  let unpacked = 0;
  const read = (from: object, key: string) =>
    recentChunk(from, key, () => new Float32Array(2 ** 18).fill(++unpacked))?.[0];
  assert.deepEqual([read(file, "a"), read(other, "a"), read(file, "b")], [1, 2, 3]);
  assert.equal(read(file, "a"), 1);
  for (const key of "cdef") read(file, key);
  assert.equal(read(file, "a"), 8);
});
