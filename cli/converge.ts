import { signed } from "../core/software.ts";
import { formatJson, writeText } from "../io/atomic_write.ts";
import { convergenceSections } from "../report/tables/convergence.ts";
import { page } from "../report/pages/page.ts";
import { convergePaths } from "../run/converge.ts";
import { requireReportPath } from "./report_path.ts";
import { sectionLines } from "./text_table.ts";

export async function convergeCommand(
  paths: string[],
  flags: Parameters<typeof convergePaths>[1] & { json?: boolean; out?: string },
): Promise<number> {
  if (flags.out) await requireReportPath(flags.out);
  const study = convergePaths(paths, flags);
  if (flags.out) {
    const { convergencePage } = await import("../report/pages/convergence.ts");
    writeText(flags.out, page("Convergence", convergencePage(study)));
  }
  const { verdicts, runs, values } = convergenceSections(study);
  const text = flags.json
    ? formatJson(signed(study))
    : sectionLines([...verdicts, runs, ...values]).join("\n");
  console.log(text.trim());
  for (const { message } of study.warnings) console.error(`warning: ${message}`);
  if (flags.out) console.error(`Wrote ${flags.out}`);
  return 0;
}
