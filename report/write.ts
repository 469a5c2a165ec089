/** Writes the report of a result, a series folder or a simulation. */
import { basename, resolve } from "node:path";
import { writeText } from "../io/atomic_write.ts";
import type { SummaryOptions } from "../run/merge.ts";
import type { AnalysisFlags } from "../run/options.ts";
import { type ReportSubject, withSubject } from "../run/report.ts";
import type { SeriesHost } from "../run/series.ts";
import { requireFiguresFolder, requireReportPath, writeFigures } from "./files.ts";
import { figuresIn } from "./html.ts";
import { page } from "./pages/page.ts";
import { seriesPage } from "./pages/series.ts";
import { slicePage } from "./pages/slice.ts";

export interface ReportFlags extends AnalysisFlags, SummaryOptions {
  out: string;
  title?: string;
  figures?: string;
}

/** `figures` counts them. */
export async function writeReport(
  paths: readonly string[],
  flags: ReportFlags,
  host: SeriesHost,
): Promise<Pick<ReportSubject, "notices" | "status"> & { figures: number }> {
  await requireReportPath(flags.out);
  if (flags.figures) requireFiguresFolder(flags.figures);
  const { body, notices, status } = await withSubject(paths, flags, host, (subject) => ({
    ...subject,
    body: subject.result
      ? slicePage(subject.result, subject.numbers)
      : seriesPage(subject.folder, subject.merged),
  }));
  writeText(flags.out, page(flags.title ?? `Horizons of ${basename(resolve(paths[0]))}`, body));
  const figures = figuresIn(body);
  if (flags.figures) await writeFigures(flags.figures, figures);
  return { figures: figures.length, notices, status };
}
