import assert from "node:assert/strict";
import { mkdirSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { inScratch } from "../../tools/test_support.ts";
import { withLock } from "./lock.ts";

Deno.test("withLock() waits for a holder, and outwaits one that was killed", () =>
  inScratch(async (folder) => {
    const lock = join(folder, ".lock");
    const events = [];
    mkdirSync(lock);
    const waiting = withLock(folder, () => events.push("taken"));
    await setTimeout(100);
    events.push("freed");
    rmSync(lock, { recursive: true });
    await waiting;
    assert.deepEqual(events, ["freed", "taken"]);
    mkdirSync(lock);
    assert.equal(await withLock(folder, () => "done", 50), "done");
    assert.deepEqual(readdirSync(folder), []);
  }));
