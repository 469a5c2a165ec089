import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { assertClose } from "../../tools/test_support.ts";
import { ROOT, SAMPLE } from "../../tools/shell.ts";

Deno.test("without WebAssembly the command says so, and gives the same numbers", () => {
  const [fast, plain] = ["0", "delete globalThis.WebAssembly"].map((first) => {
    const preload = `--preload=data:text/javascript,${encodeURIComponent(first)}`;
    const words = ["run", "-A", preload, "cli/main.ts", "analyze", SAMPLE, "--json"];
    const { stdout, stderr } = spawnSync(Deno.execPath(), words, { cwd: ROOT, encoding: "utf8" });
    return { horizon: JSON.parse(stdout).horizons[0], stderr };
  });
  assert.doesNotMatch(fast.stderr, /SIMD cannot run/);
  assert.match(plain.stderr, /SIMD cannot run/);
  assertClose(plain.horizon.area.value, fast.horizon.area.value, 1e-10);
  assertClose(plain.horizon.area.error / fast.horizon.area.error, 1, 1e-4);
  for (const method of ["approximateKilling", "conformal", "coordinate"]) {
    assertClose(plain.horizon.spin[method].value, fast.horizon.spin[method].value, 1e-10);
  }
});
