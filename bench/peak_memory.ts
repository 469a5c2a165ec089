/** Runs the command, and then prints the process's peak resident memory in megabytes. */
import process from "node:process";
import { COMMANDS } from "../cli/commands.ts";
import { main } from "../cli/program.ts";

process.exitCode = await main(process.argv.slice(2), {
  commands: () => Promise.resolve(COMMANDS),
  worker: () => new URL("../cli/main.ts", import.meta.url),
  words: () => [],
});
console.error(String(Math.round(process.resourceUsage().maxRSS / 1024)));
