import type { Convergence } from "../core/series/convergence/convergence.ts";
import { signed } from "../core/software.ts";
import { inputWarning } from "../core/warnings.ts";
import { formatJson, writeText } from "../io/atomic_write.ts";
import { convergenceSections } from "../report/tables/convergence.ts";
import { page } from "../report/pages/page.ts";
import { convergePaths } from "../run/converge.ts";
import { requireReportPath } from "../report/files.ts";
import { printNotices, printSections } from "./terminal.ts";

type ConvergeFlags = Parameters<typeof convergePaths>[1] & { json?: boolean; out?: string };

export async function convergeAndDraw(paths: string[], flags: ConvergeFlags): Promise<Convergence> {
  if (flags.out) await requireReportPath(flags.out);
  const study = convergePaths(paths, flags);
  if (flags.out) {
    const { convergencePage } = await import("../report/pages/convergence.ts");
    writeText(flags.out, page("Convergence", convergencePage(study)));
  }
  return study;
}

export async function convergeCommand(paths: string[], flags: ConvergeFlags): Promise<number> {
  const study = await convergeAndDraw(paths, flags);
  const { verdicts, runs, values } = convergenceSections(study);
  if (flags.json) console.log(formatJson(signed(study)));
  else printSections([...verdicts, runs, ...values]);
  printNotices(study.warnings.map(({ message }) => inputWarning(message)));
  if (flags.out) console.error(`Wrote ${flags.out}`);
  return 0;
}
