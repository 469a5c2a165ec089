/**
 * Builds what is shipped. The first argument names it:
 *
 *     npm              dist/bin and dist/lib: the command, and the library with its types
 *     wheel DIR        the command with every npm package that it uses, for setup.py
 *     node             dist/quasilocal, a Node single executable, from npm packages alone
 *     deno [TARGET…]   a binary for each system, by `deno compile`, which downloads their runtimes
 */
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import project from "../deno.json" with { type: "json" };
import manifest from "../package.json" with { type: "json" };
import { deno, inScratch, ROOT, run } from "./shell.ts";

const DIST = join(ROOT, "dist");
const NODE = "node@26.9.0";
const TARGETS = [
  "x86_64-unknown-linux-gnu",
  "aarch64-unknown-linux-gnu",
  "x86_64-apple-darwin",
  "aarch64-apple-darwin",
  "x86_64-pc-windows-msvc",
];
/** Those of the task; `cli/task.ts` gives the reasons. */
const V8_FLAGS = project.tasks.quasilocal.split("--v8-flags=")[1].split(" ")[0].split(",");
/** The bundler heads each module with its path. This takes the folder of its package. */
const MODULE_OF_PACKAGE = /^\/\/ (.*node_modules\/(?:@[^/\n]+\/)?[^/\n]+)\//gm;

function read(...path: string[]): string {
  return readFileSync(resolve(ROOT, ...path), "utf8");
}

function without(packages: readonly string[]): string[] {
  return packages.flatMap((name) => [`--external=${name}`, `--external=${name}/*`]);
}

function licenceOf(folder: string): string {
  const { name, version, license } = JSON.parse(read(folder, "package.json"));
  const texts = readdirSync(resolve(ROOT, folder))
    .filter((file) => /^(licen[cs]e|notice)/i.test(file)).map((file) => read(folder, file));
  return [`==== ${name} ${version} (${license})`, ...texts].join("\n\n");
}

/** Split, so that a start loads only what its command needs; with the licences of what it includes. */
function buildCommand(out: string, external: readonly string[] = []): void {
  rmSync(out, { recursive: true, force: true });
  // Minified code would need --keep-names, which names each closure anew whenever it is made.
  deno("bundle", ...without(external), "--code-splitting", `--outdir=${out}`, "cli/main.ts");
  const script = `#!/usr/bin/env node\n${read(out, "main.js")}`;
  writeFileSync(join(out, "quasilocal.js"), script, { mode: 0o755 });
  rmSync(join(out, "main.js"));
  const packages = readdirSync(out).flatMap((file) =>
    [...read(out, file).matchAll(MODULE_OF_PACKAGE)].map(([, folder]) => folder)
  );
  const licences = [...new Set(packages)].sort().map(licenceOf);
  writeFileSync(join(out, "THIRD-PARTY-LICENSES"), licences.join("\n\n"));
}

function buildNpm(): void {
  // linear-sum-assignment is included, since Node would take 0.15 s to load its 250 files.
  const external = Object.keys(manifest.dependencies);
  const lib = join(DIST, "lib");
  buildCommand(join(DIST, "bin"), external);
  rmSync(lib, { recursive: true, force: true });
  deno("bundle", ...without(external), `--output=${join(lib, "mod.js")}`, "mod.ts");
  const flags = "--declaration --emitDeclarationOnly --noCheck --allowImportingTsExtensions " +
    "--strict --module nodenext --target es2023";
  const tsc = join(ROOT, "node_modules", "typescript", "lib", "tsc.js");
  deno("run", "-A", tsc, "mod.ts", "--outDir", lib, ...flags.split(" "));
}

function buildWheel(out: string): void {
  if (basename(out) !== "_bundle") throw new Error(`Cannot replace ${out}: expected a _bundle`);
  buildCommand(out);
  // Without this, Node 20 takes the files for CommonJS.
  writeFileSync(join(out, "package.json"), '{ "type": "module" }\n');
}

/** Two thirds of the code, which few commands need. The executable holds each as an asset. */
const ASSETS = ["h5wasm/node", "mathjs/number"];

/** An executable can import only Node's own modules, so `require` reads an asset through hooks. */
const IMPORT_ASSET = `async function importAsset(name) {
  const [modules, sea, urls] = ["module", "sea", "url"].map((m) => process.getBuiltinModule("node:" + m));
  const { href } = urls.pathToFileURL(process.execPath + "." + name);
  const found = { url: href, format: "module", shortCircuit: true };
  modules.registerHooks({
    resolve: (id, context, next) => id === name ? found : next(id, context),
    load: (url, context, next) =>
      url === href ? { ...found, source: sea.getAsset(name, "utf8") } : next(url, context),
  });
  return modules.createRequire(href)(name);
}`;

function buildNodeBinary(cwd: string): void {
  const main = join(cwd, "quasilocal.mjs");
  deno("bundle", ...ASSETS.map((name) => `--external=${name}`), `--output=${main}`, "cli/main.ts");
  let source = read(main);
  // The second copy of the bundle is what worker threads run.
  const assets: Record<string, string> = { bundle: main };
  for (const name of ASSETS) {
    assets[name] = join(cwd, `${basename(name)}.mjs`);
    deno("bundle", `--output=${assets[name]}`, import.meta.resolve(name));
    source = source.replaceAll(`import("${name}")`, `importAsset("${name}")`);
  }
  writeFileSync(main, `${source}\n${IMPORT_ASSET}`);
  const output = join(DIST, Deno.build.os === "windows" ? "quasilocal.exe" : "quasilocal");
  const config = { main, mainFormat: "module", output, assets, execArgv: V8_FLAGS };
  const options = { useCodeCache: true, disableExperimentalSEAWarning: true };
  writeFileSync(join(cwd, "sea.json"), JSON.stringify({ ...config, ...options }));
  run(["npm", "install", "--no-save", "--no-audit", `--prefix=${cwd}`, NODE], { cwd });
  // V8 refuses a code cache that was made under other flags.
  const node = join(cwd, "node_modules", "node", "bin", "node");
  run([node, ...V8_FLAGS, "--build-sea", "sea.json"], { cwd });
  // Node's manual asks for this: the injection has voided the signature, which macOS requires.
  if (Deno.build.os === "darwin") run(["codesign", "--sign", "-", output]);
  console.log(`Wrote ${output}`);
}

function buildDenoBinaries(cwd: string, targets: readonly string[]): void {
  const main = join(cwd, "quasilocal.mjs");
  deno("bundle", `--output=${main}`, "cli/main.ts");
  for (const target of targets) {
    const output = join(DIST, `quasilocal-${target}`);
    const flags = [`--v8-flags=${V8_FLAGS}`, `--target=${target}`, `--output=${output}`];
    run([Deno.execPath(), "compile", "-A", "--no-check", ...flags, main], { cwd });
    console.log(`Wrote ${output}`);
  }
}

const [product, ...args] = Deno.args;
if (product !== "wheel") mkdirSync(DIST, { recursive: true });
if (product === "npm") buildNpm();
else if (product === "wheel") buildWheel(resolve(args[0]));
else if (product === "node") await inScratch(buildNodeBinary);
else if (product === "deno") {
  await inScratch((cwd) => buildDenoBinaries(cwd, args.length > 0 ? args : TARGETS));
} else throw new Error(`Cannot build "${product}": expected npm, wheel, node or deno`);
