import { inputWarning } from "../core/warnings.ts";
import { formatJson } from "../io/atomic_write.ts";
import { infoSections } from "../report/tables/info.ts";
import { info } from "../run/info.ts";
import type { AnalysisFlags } from "../run/options.ts";
import { printNotices, printSections } from "./terminal.ts";
export async function infoCommand(
  paths: string[],
  flags: AnalysisFlags & { json?: boolean },
): Promise<number> {
  const description = await info(paths, flags);
  if (flags.json) console.log(formatJson(description));
  else printSections(infoSections(description));
  printNotices(description.warnings.map(inputWarning));
  return 0;
}
