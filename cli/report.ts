import { type ReportFlags, writeReport } from "../report/write.ts";
import type { Self } from "./self.ts";
import { withProgress } from "./series.ts";
import { printNotices } from "./terminal.ts";
export async function reportCommand(
  paths: string[],
  flags: ReportFlags,
  self: Self,
): Promise<number> {
  const { figures, notices, status } = await withProgress(
    self,
    (host) => writeReport(paths, flags, host),
  );
  printNotices(notices);
  console.log(`Wrote ${flags.out}`);
  if (flags.figures) console.log(`Wrote ${figures} figures in ${flags.figures}`);
  return status;
}
