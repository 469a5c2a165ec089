import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { ROOT } from "./tools/test_support.ts";

const MAY_IMPORT = {
  core: [],
  synthetic: ["core"],
  io: ["core"],
  run: ["core", "synthetic", "io"],
  validate: ["core", "synthetic", "io", "run"],
  report: ["core", "io", "run", "validate"],
  cli: ["core", "synthetic", "io", "run", "validate", "report", "package.json", "deno.json"],
  bench: ["core", "synthetic", "io", "run", "validate", "cli", "tools", "mod.ts", "deno.json"],
};

function sources(folder: string) {
  return readdirSync(join(ROOT, folder), { recursive: true }).map(String)
    .filter((name) => /(?<!_test)\.ts$/.test(name)).map((name) => join(ROOT, folder, name));
}

function importsOf(path: string) {
  return [...readFileSync(path, "utf8").matchAll(/(?:from |import\(\s*)"([^"\s]+)"/g)].map((
    match,
  ) => match[1]);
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

/** The project's own files that a file imports, by their paths from the root. */
function targetsOf(path: string) {
  return importsOf(path).filter((name) => name.startsWith("."))
    .map((name) => relative(ROOT, join(dirname(path), name)).replaceAll(sep, "/"));
}

/** Each imports only those before it. */
const CORE =
  "math simd sphere slice surface data grid elements plain finder measures adm analysis series";

Deno.test("imports between the folders of core point one way", () => {
  const rankOf = (file: string) =>
    CORE.split(" ").indexOf(/^core\/(\w+)\//.exec(file)?.[1] ?? "math");
  for (const path of sources("core")) {
    const file = relative(ROOT, path).replaceAll(sep, "/");
    assert.ok(rankOf(file) >= 0, file);
    for (const target of targetsOf(path)) {
      assert.ok(rankOf(target) <= rankOf(file), `${file} imports ${target}`);
    }
  }
});

Deno.test("only the command line prints", () => {
  for (const path of ["io", "run", "report", "cli/python"].flatMap(sources)) {
    assert.doesNotMatch(readFileSync(path, "utf8"), /\bconsole\.\w/, path);
  }
});

Deno.test("no file imports itself through others, not even for a type", () => {
  const cleared = new Set();
  const visit = (file: string, trail: string[]) => {
    assert.ok(!trail.includes(file), [...trail.slice(trail.indexOf(file)), file].join(" → "));
    if (cleared.has(file)) return;
    for (const target of targetsOf(join(ROOT, file))) visit(target, [...trail, file]);
    cleared.add(file);
  };
  for (const path of [...Object.keys(MAY_IMPORT), "tools"].flatMap(sources)) {
    visit(relative(ROOT, path).replaceAll(sep, "/"), []);
  }
});

Deno.test("a code's folder is entered only through the table, and a container knows no code", () => {
  const codeOf = (path: string) => /^io\/codes\/(\w+)\//.exec(path)?.[1];
  for (const path of ["io", "run", "report"].flatMap(sources)) {
    const file = relative(ROOT, path).replaceAll(sep, "/");
    for (const target of targetsOf(path)) {
      const isAllowed = file.startsWith("io/containers/")
        ? !/^io\/(codes|cactus)\//.test(target)
        : [undefined, codeOf(file)].includes(codeOf(target)) || file === "io/codes/table.ts";
      assert.ok(isAllowed, `${file} imports ${target}`);
    }
  }
  const interfaceImports = targetsOf(join(ROOT, "io", "codes", "code.ts"));
  assert.deepEqual(interfaceImports.filter((name) => /containers|cactus/.test(name)), []);
});

Deno.test("the product imports nothing that is meant for tests", () => {
  const product = Object.keys(MAY_IMPORT).filter((folder) => folder !== "bench");
  for (const path of [...product.flatMap(sources), join(ROOT, "mod.ts")]) {
    const forTests = /_test\.ts$|test_support|testdata|tools\/|^fast-check|^node:assert/;
    assert.deepEqual(importsOf(path).filter((name) => forTests.test(name)), [], path);
  }
});

Deno.test("core and synthetic use no file, process or runtime API", () => {
  for (const path of [...sources("core"), ...sources("synthetic")]) {
    assert.deepEqual(
      importsOf(path).filter((name) =>
        !/^(\.|ml-matrix$|lru-cache$|linear-sum-assignment$|mathjs|strip-json-comments$)/.test(name)
      ),
      [],
      path,
    );
    assert.doesNotMatch(readFileSync(path, "utf8"), /\b(Deno|process|console)\.\w/, path);
  }
});

Deno.test("only a kind of data's own folder asks whether a slice is of that kind", () => {
  const all = [...Object.keys(MAY_IMPORT).flatMap(sources), join(ROOT, "mod.ts")];
  const kinds = all.flatMap((path) =>
    [...readFileSync(path, "utf8").matchAll(/class (\w+) implements [\w, ]*Slice\b/g)]
      .map(([, name]) => ({ name, folder: dirname(path) + sep }))
  );
  for (const name of ["GridSlice", "ElementSlice", "PlainSlice"]) {
    assert.ok(kinds.some((kind) => kind.name === name), name);
  }
  for (const { name, folder } of kinds) {
    for (const path of all.filter((other) => !other.startsWith(folder))) {
      const asks = `\\b(instanceof|as)\\s+${name}\\b|"(patches|hierarchy|mesh)" in `;
      assert.doesNotMatch(readFileSync(path, "utf8"), new RegExp(asks), path);
    }
  }
});

Deno.test("the browser's source and the rest share only files that import nothing", () => {
  const isBrowser = (file: string) => file.startsWith("report/browser/");
  for (const path of Object.keys(MAY_IMPORT).flatMap(sources)) {
    const file = relative(ROOT, path).replaceAll(sep, "/");
    // One such line would give the DOM's types to every file that is checked with it.
    assert.doesNotMatch(readFileSync(path, "utf8"), /<reference lib=/, file);
    for (const target of targetsOf(path).filter((name) => isBrowser(name) !== isBrowser(file))) {
      assert.ok(isBrowser(file), `${file} imports ${target}`);
      assert.deepEqual(importsOf(join(ROOT, target)), [], `${file} imports ${target}`);
    }
  }
});
