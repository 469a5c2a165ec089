import { existsSync, statSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../core/errors.ts";
import { requireReplaceable, writeText } from "../io/atomic_write.ts";
import { readText } from "../io/text.ts";
import { FIGURE_GENERATOR } from "./figures/drawing.ts";
import type { SavedFigure } from "./html.ts";
import { GENERATOR } from "./pages/page.ts";

/** A report replaces only an earlier report, so that a slip never destroys data. */
export function requireReportPath(path: string): Promise<void> {
  return requireReplaceable(
    path,
    "report",
    (size) => size < 2 ** 27 && readText(path).includes(GENERATOR),
  );
}

export function requireFiguresFolder(path: string): void {
  if (!existsSync(path) || statSync(path).isDirectory()) return;
  throw new InputError(`Cannot write the figures to ${path}: it exists and is no folder`);
}

/** Figures replace only earlier figures. None is written if one of them cannot be. */
export async function writeFigures(folder: string, figures: readonly SavedFigure[]): Promise<void> {
  const files = figures.map(({ name, svg }) => ({ path: join(folder, `${name}.svg`), svg }));
  for (const { path } of files) {
    await requireReplaceable(
      path,
      "figure of a report",
      (size) => size < 2 ** 27 && readText(path).includes(FIGURE_GENERATOR),
    );
  }
  for (const { path, svg } of files) writeText(path, svg);
}
