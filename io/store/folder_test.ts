import assert from "node:assert/strict";
import { inScratch } from "../../tools/test_support.ts";
import { SeriesFolder } from "./folder.ts";

Deno.test("a result replaces a failure, and a failure never replaces a result", () =>
  inScratch((path) => {
    const folder = new SeriesFolder(path);
    const failure = { format: 1, iteration: 7, error: "The file is gone" };
    const result = {
      format: 1,
      iteration: 7,
      time: 0.5,
      horizons: [],
      source: { fingerprint: "a" },
    };
    for (const [written, kept] of [[failure, failure], [result, result], [failure, result]]) {
      folder.writeSlice(written);
      assert.deepEqual(folder.readSlice(7), kept);
    }
  }));
