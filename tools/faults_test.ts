import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { allChecks } from "../validate/checks.ts";
import { FAULTS } from "./faults.ts";
import { ROOT } from "./shell.ts";

const read = (file: string) => readFileSync(join(ROOT, file), "utf8");

Deno.test("the text that each fault replaces occurs once in its file", () => {
  const stale = FAULTS.filter(({ file, right }) => read(file).split(right).length !== 2);
  assert.deepEqual(stale, []);
});

Deno.test("the check or test that should catch each fault exists", () => {
  const names = allChecks().map(({ name }) => name).join("\n");
  const exists = (catcher) =>
    catcher.check
      ? names.includes(catcher.check)
      : read(catcher.file).includes(catcher.test ?? "test");
  assert.deepEqual(FAULTS.filter(({ caughtBy }) => !exists(caughtBy)), []);
});
