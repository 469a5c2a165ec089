import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { inScratch } from "../../tools/test_support.ts";
import { Malformed, withFile } from "./bytes.ts";

Deno.test("RawFile.at() gives bytes that stay right while its pages serve again", () =>
  inScratch((folder) => {
    const path = join(folder, "bytes");
    const all = new Uint8Array(5_000_003).map((_, n) => n % 251);
    writeFileSync(path, all);
    const stretch = fc.tuple(fc.nat(all.length - 20_000), fc.nat(20_000));
    const stretches = [[all.length - 7, 7], ...fc.sample(stretch, { seed: 22, numRuns: 600 })];
    withFile(path, (file) => {
      const held = stretches.map(([address, size]) => file.at(address, size));
      stretches.forEach(([address, size], k) => {
        const expected = all.subarray(address, address + size);
        assert.deepEqual(held[k].bytes, expected);
        assert.deepEqual(file.glance(address, size).bytes, expected);
      });
      assert.throws(() => file.at(all.length - 7, 8), Malformed);
      assert.throws(() => file.glance(all.length - 7, 8), Malformed);
    });
  }));
