import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { assertRefused, inScratch } from "../tools/test_support.ts";
import { readText } from "./text.ts";

Deno.test("readText() honours a byte-order mark, and names its lack", () =>
  inScratch(async (folder) => {
    const path = join(folder, "run.par");
    const little = Buffer.from("\ufeff# ψ = 1\r\nx = 2", "utf16le");
    for (const bytes of [little, Buffer.from(little).swap16()]) {
      writeFileSync(path, bytes);
      assert.equal(readText(path), "# ψ = 1\nx = 2");
    }
    const bare = Buffer.from("mass = 1", "utf16le");
    for (const bytes of [bare, Buffer.from(bare).swap16()]) {
      writeFileSync(path, bytes);
      await assertRefused(() => readText(path), /UTF-16 without a byte-order mark/);
    }
  }));
