import assert from "node:assert/strict";
import { inScratch, recordOf } from "../../tools/test_support.ts";
import { SeriesFolder } from "./folder.ts";

Deno.test("a result replaces a failure, and a failure never replaces a result", () =>
  inScratch((path) => {
    const folder = new SeriesFolder(path);
    const failure = { format: 1, iteration: 7, error: "The file is gone" };
    const result = { ...recordOf(7, []), source: { fingerprint: "a" } };
    for (const [written, kept] of [[failure, failure], [result, result], [failure, result]]) {
      folder.writeSlice(written);
      assert.deepEqual(folder.readSlice(7), kept);
    }
  }));
