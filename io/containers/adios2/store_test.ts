import assert from "node:assert/strict";
import { closeSync, openSync, writeSync } from "node:fs";
import { join } from "node:path";
import { inScratch } from "../../../tools/test_support.ts";
import { readBlock } from "./store.ts";

Deno.test("readBlock() reads beyond 4 GB, at any alignment", () =>
  inScratch((folder) => {
    const values = Float64Array.of(1.5, -2, 1e-300);
    const address = 2 ** 32 + 3;
    const descriptor = openSync(join(folder, "data.7"), "w");
    writeSync(descriptor, new Uint8Array(values.buffer), 0, 24, address);
    closeSync(descriptor);
    assert.deepEqual(readBlock(folder, { start: [0], count: [3], file: 7, address }, 8), values);
  }));
