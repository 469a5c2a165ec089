/**
 * Compiles `core/simd/assembly` into `core/simd/binary.ts`, which is committed so that users need no
 * compiler. With `--check` it only tells whether that file is up to date.
 */
import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { inScratch, ROOT, run } from "./shell.ts";

const COMPILER = "assemblyscript@0.28.20";
const FLAGS =
  "-O3 --enable simd --runtime stub --importMemory --zeroFilledMemory --lowMemoryUnused --noAssert";
const TARGET = join(ROOT, "core", "simd", "binary.ts");

const bytes = await inScratch((folder) => {
  cpSync(join(ROOT, "core", "simd", "assembly"), folder, { recursive: true });
  // AssemblyScript wants imports without their extension.
  for (const path of readdirSync(folder).map((name) => join(folder, name))) {
    writeFileSync(path, readFileSync(path, "utf8").replaceAll('.ts";', '";'));
  }
  const asc = ["npx", "-y", `--package=${COMPILER}`, "asc"];
  run([...asc, "kernels.ts", ...FLAGS.split(" "), "--outFile", "kernels.wasm"], { cwd: folder });
  return readFileSync(join(folder, "kernels.wasm"));
});

const source = "// Built from ./assembly by `deno task kernels`. Do not edit.\n" +
  `export const BINARY: string =\n  "${bytes.toString("base64")}";\n`;

if (!Deno.args.includes("--check")) writeFileSync(TARGET, source);
else if (readFileSync(TARGET, "utf8") !== source) {
  console.error(`${TARGET} is out of date: run deno task kernels`);
  Deno.exitCode = 1;
}
