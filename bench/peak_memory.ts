/** Loaded ahead of the command, it prints the process's peak resident memory in megabytes at the end. */
import { existsSync, readFileSync } from "node:fs";
import process from "node:process";

/** On Linux, maxRSS would start from the size of the benchmark process that launched this one. */
function peakKilobytes(): number {
  const status = existsSync("/proc/self/status") ? readFileSync("/proc/self/status", "utf8") : "";
  return Number(/VmHWM:\s*(\d+)/.exec(status)?.[1] ?? process.resourceUsage().maxRSS);
}

process.on("exit", () => console.error(String(Math.round(peakKilobytes() / 1024))));
