/** Loaded ahead of the command, it prints the process's peak resident memory in megabytes at the end. */
import process from "node:process";

process.on("exit", () => console.error(String(Math.round(process.resourceUsage().maxRSS / 1024))));
