import type { Section } from "../report/series_rows.ts";

/** Combining accents, as in R̂, take no column. */
function widthOf(text: string): number {
  return [...text.replace(/\p{M}/gu, "")].length;
}

/** Aligned columns. A row's last cell never widens its column. */
export function table(rows: readonly (readonly string[])[], indent = "  "): string[] {
  const widths: number[] = [];
  for (const row of rows) {
    row.slice(0, -1).forEach((cell, c) => widths[c] = Math.max(widths[c] ?? 0, widthOf(cell)));
  }
  return rows.map((row) =>
    (indent +
      row.map((cell, c) => cell + " ".repeat(Math.max(0, (widths[c] ?? 0) - widthOf(cell)))).join(
        "   ",
      )).trimEnd()
  );
}

export function sectionLines(sections: readonly Section[]): string[] {
  return sections.flatMap((
    { title, rows, lines },
  ) => ["", title, ...table(rows), ...lines.map((line) => `  ${line}`)]);
}
