import assert from "node:assert/strict";
import plugin from "./lint_plugin.ts";

Deno.test("one-declaration splits a statement, and leaves a loop's head alone", () => {
  const fixesOf = (source) =>
    Deno.lint.runPlugin(plugin, "a.ts", source).flatMap(({ fix }) => fix.map(({ text }) => text));
  assert.deepEqual(
    fixesOf("export const a = 1, b = [2, 3], c = 4;"),
    Array(2).fill("; export const "),
  );
  assert.deepEqual(fixesOf("for (let i = 0, at = 0; i < 3; i++) {}"), []);
});
