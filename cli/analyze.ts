import { formatJson } from "../io/atomic_write.ts";
import { resultSections } from "../report/tables/result.ts";
import { analyzePaths, noticesOf, noticesOfMachine, statusOfResult } from "../run/analyze.ts";
import type { AnalysisFlags } from "../run/options.ts";
import { printNotices, printSections, type ViewFlags } from "./terminal.ts";
export async function analyzeCommand(
  paths: string[],
  flags: AnalysisFlags & ViewFlags & { json?: boolean },
): Promise<number> {
  printNotices(noticesOfMachine());
  const result = await analyzePaths(paths, flags);
  if (flags.json) console.log(formatJson(result));
  else {
    const more = "--all adds the momentum, the multipoles, the moments and the checks.";
    printSections(resultSections(result), flags, result.horizons.length > 0 ? more : undefined);
  }
  printNotices(noticesOf(result));
  return statusOfResult(result, flags);
}
