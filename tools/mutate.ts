/**
 * Plants one fault at a time in a copy of the source, and requires that the checks or tests which it
 * names catch it. Arguments choose the faults whose name or file contains one of them.
 */
import { spawn } from "node:child_process";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { createInterface } from "node:readline";
import { type Catcher, type Fault, FAULTS } from "./faults.ts";
import { inScratch, ROOT, run } from "./shell.ts";

const NOT_COPIED = [".git", "node_modules", "dist"];

function argumentsOf(catcher: Catcher): string[] {
  if ("check" in catcher) {
    return ["run", "-A", "cli/main.ts", "validate", "--filter", catcher.check];
  }
  const filter = catcher.test ? ["--filter", catcher.test] : [];
  return ["test", "-A", "--no-check", "--fail-fast", ...filter, catcher.file];
}

/** The first check or test that fails, if any does. Source that does not load has caught nothing. */
async function firstFailure(folder: string, catcher: Catcher): Promise<string | undefined> {
  const child = spawn(Deno.execPath(), argumentsOf(catcher), {
    cwd: folder,
    env: { ...Deno.env.toObject(), NO_COLOR: "1" },
    stdio: ["ignore", "pipe", "ignore"],
  });
  const ended = new Promise((done) => child.once("exit", done));
  let failure: string | undefined;
  for await (const line of createInterface({ input: child.stdout })) {
    const [, check, test] = /^FAIL (.*)|^(.*) \.\.\. FAILED/.exec(line) ?? [];
    failure ??= (check ?? test)?.trim().replace(/ {2,}/g, "  ");
  }
  await ended;
  return failure;
}

async function failureWith(folder: string, fault: Fault): Promise<string | undefined> {
  const path = join(folder, fault.file);
  const source = readFileSync(path, "utf8");
  const parts = source.split(fault.right);
  if (parts.length !== 2) {
    throw new Error(`Cannot plant "${fault.name}": ${fault.file} must hold "${fault.right}" once`);
  }
  const write = (text: string): void => {
    writeFileSync(path, text);
    if (path.includes("assembly")) run([Deno.execPath(), "task", "kernels"], { cwd: folder });
  };
  write(parts.join(fault.wrong));
  const failure = await firstFailure(folder, fault.caughtBy);
  write(source);
  return failure;
}

const chosen = FAULTS.filter(({ name, file }) =>
  Deno.args.length === 0 || Deno.args.some((text) => name.includes(text) || file.includes(text))
);
if (chosen.length === 0) throw new Error(`Cannot find a fault by "${Deno.args.join('" or "')}"`);

await inScratch(async (folder) => {
  const filter = (path: string): boolean => !NOT_COPIED.includes(relative(ROOT, path));
  cpSync(ROOT, folder, { recursive: true, filter });
  const sound = new Set<string>();
  let missed = 0;
  for (const fault of chosen) {
    const key = JSON.stringify(fault.caughtBy);
    const broken = sound.has(key) ? undefined : await firstFailure(folder, fault.caughtBy);
    if (broken) throw new Error(`Cannot try "${fault.name}": "${broken}" fails without it`);
    sound.add(key);
    const failure = await failureWith(folder, fault);
    console.log(
      failure ? `caught  ${fault.name}\n          by ${failure}` : `MISSED  ${fault.name}`,
    );
    missed += Number(!failure);
  }
  console.log(`${chosen.length - missed} passed, ${missed} failed`);
  Deno.exitCode = Number(missed > 0);
});
