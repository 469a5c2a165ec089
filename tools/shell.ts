import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT: string = fileURLToPath(new URL("..", import.meta.url));
export const SAMPLE: string = join(ROOT, "io", "testdata", "puncture-pair");

/** Runs a program to its end and gives its standard output. A failure throws, with all that it printed. */
export function run(
  words: readonly string[],
  options: { cwd?: string; env?: Record<string, string> } = {},
): string {
  const { status, stdout, stderr, error } = spawnSync(words[0], words.slice(1), {
    cwd: ROOT,
    encoding: "utf8",
    maxBuffer: 2 ** 28,
    ...options,
  });
  if (status !== 0) {
    throw new Error(`${words.join(" ")} failed\n${error?.message ?? stdout + stderr}`);
  }
  return stdout;
}

export function deno(...args: string[]): string {
  return run([Deno.execPath(), ...args]);
}

/** Runs `use` with a folder outside the checkout, which is removed afterwards. */
export async function inScratch<T>(use: (folder: string) => T | Promise<T>): Promise<T> {
  const folder = Deno.makeTempDirSync({ prefix: "quasilocal-" });
  try {
    return await use(folder);
  } finally {
    Deno.removeSync(folder, { recursive: true });
  }
}
