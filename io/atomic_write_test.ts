import assert from "node:assert/strict";
import { lstatSync, readFileSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { assertRefused, inScratch } from "../tools/test_support.ts";
import { writeText } from "./atomic_write.ts";

Deno.test("a replaced file keeps its mode, and a link to it stays a link", () =>
  inScratch(async (folder) => {
    const [real, link, loop] = ["real", "link", "loop"].map((name) => join(folder, name));
    writeFileSync(real, "old", { mode: 0o640 });
    symlinkSync("real", link);
    writeText(link, "new");
    assert.equal(readFileSync(real, "utf8"), "new\n");
    assert.equal(statSync(real).mode & 0o777, 0o640);
    assert.ok(lstatSync(link).isSymbolicLink());
    symlinkSync("loop", loop);
    await assertRefused(() => writeText(loop, "new"), /Cannot write .*loop/);
  }));
