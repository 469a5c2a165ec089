import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { ROOT } from "./tools/test_support.ts";

const MAY_IMPORT = {
  core: [],
  synthetic: ["core"],
  io: ["core"],
  run: ["core", "io"],
  validate: ["core", "synthetic", "io", "run"],
  report: ["core", "io", "run", "validate"],
  cli: ["core", "synthetic", "io", "run", "validate", "report", "package.json"],
  bench: ["core", "synthetic", "io", "run", "validate", "cli", "tools"],
};

function sources(folder: string) {
  return readdirSync(join(ROOT, folder), { recursive: true }).map(String)
    .filter((name) => /(?<!_test)\.ts$/.test(name)).map((name) => join(ROOT, folder, name));
}

function importsOf(path: string) {
  return [...readFileSync(path, "utf8").matchAll(/(?:from |import\()"([^"\s]+)"/g)].map((match) =>
    match[1]
  );
}

Deno.test("imports point one way", () => {
  for (const [folder, allowed] of Object.entries(MAY_IMPORT)) {
    assert.ok(sources(folder).length > 0);
    for (const path of sources(folder)) {
      for (const target of importsOf(path).filter((name) => name.startsWith("."))) {
        const [top] = relative(ROOT, join(dirname(path), target)).split(sep);
        assert.ok([folder, ...allowed].includes(top), `${path} imports ${target}`);
      }
    }
  }
});

Deno.test("core and synthetic use no file, process or runtime API", () => {
  for (const path of [...sources("core"), ...sources("synthetic")]) {
    assert.deepEqual(
      importsOf(path).filter((name) => !/^(\.|ml-matrix$|mathjs)/.test(name)),
      [],
      path,
    );
    assert.doesNotMatch(readFileSync(path, "utf8"), /\b(Deno|process|console)\.\w/, path);
  }
});
