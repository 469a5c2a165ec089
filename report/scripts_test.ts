import assert from "node:assert/strict";
import { deno } from "../tools/shell.ts";

Deno.test("the scripts that pages embed are built from their present source", () => {
  assert.doesNotThrow(() => deno("run", "-A", "tools/browser_scripts.ts", "--check"));
});
