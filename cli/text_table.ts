/** The terminal's renderer. */
import { type Row, type Section, textOf } from "../report/tables/section.ts";

type Rows = readonly (readonly string[])[];

/** The width of the short views. */
const COLUMNS = 80;
/** A cell is not wrapped into fewer columns than this. */
const LEAST_ROOM = 30;

/** Combining accents, as in R̂, take no column. */
function widthOf(text: string): number {
  return [...text.replace(/\p{M}/gu, "")].length;
}

function padded(text: string, width: number): string {
  return text + " ".repeat(Math.max(0, width - widthOf(text)));
}

/** The column at which each cell begins. A row's last cell never widens its column. */
function startsOf(rows: Rows, indent: number, gap: number): number[] {
  const widths: number[] = [];
  for (const row of rows) {
    row.slice(0, -1).forEach((cell, c) => widths[c] = Math.max(widths[c] ?? 0, widthOf(cell)));
  }
  const starts = [indent];
  widths.forEach((width, c) => starts.push(starts[c] + width + gap));
  return starts;
}

function aligned(row: readonly string[], starts: readonly number[]): string {
  return row.reduce((line, cell, c) => padded(line, starts[c]) + cell, "").trimEnd();
}

export function table(rows: Rows, indent = "  "): string[] {
  const starts = startsOf(rows, indent.length, 3);
  return rows.map((row) => aligned(row, starts));
}

/** Breaks at blanks, but not beside ± or =. Only a word that is too long, such as a path, juts out. */
export function wrap(text: string, first: string, hanging = first): string[] {
  const [word, ...words] = text.split(/(?<=[^±= ]) (?=[^±=])/);
  const lines = [first + word];
  for (const next of words) {
    const longer = `${lines.at(-1)} ${next}`;
    if (widthOf(longer) <= COLUMNS) lines[lines.length - 1] = longer;
    else lines.push(hanging + next.trimStart());
  }
  return lines;
}

/** A cell that juts out is wrapped in its column. If that is narrow, the row goes on below. */
function fittedRow(row: readonly string[], starts: readonly number[]): string[] {
  const cut = row.findIndex((cell, c) => cell && starts[c] + widthOf(cell) > COLUMNS);
  if (cut < 0) return [aligned(row, starts)];
  const head = aligned(row.slice(0, cut), starts);
  const rest = row.slice(cut).filter((cell) => cell).join("  ");
  if (starts[cut] + LEAST_ROOM <= COLUMNS) {
    const lines = wrap(rest, padded(head, starts[cut]), padded("", starts[cut]));
    if (lines.every((line) => widthOf(line) <= COLUMNS)) return lines;
  }
  return [head, ...wrap(rest, padded("", Math.max(starts[0] + 2, COLUMNS - widthOf(rest))))];
}

function fittedTable(rows: Rows): string[] {
  const roomy = table(rows);
  if (roomy.every((line) => widthOf(line) <= COLUMNS)) return roomy;
  const starts = startsOf(rows, 2, 2);
  return rows.flatMap((row) => fittedRow(row, starts));
}

/** A vector takes its note along, since it would push all the others' notes far to the right. */
function cellsOf(row: Row): string[] {
  const [label, value, ...notes] = row.map(textOf);
  const isVector = typeof row[1] === "object" && Array.isArray(row[1].value);
  return isVector ? [label, [value, ...notes].join("   ")] : row.map(textOf);
}

/** Text that `fits` lies within 80 columns. */
export function sectionsText(sections: readonly Section[], { fits = false } = {}): string {
  return sections.map(({ title, errorMeaning, header, rows = [], lines = [] }) => {
    const parts = [title, errorMeaning && `(${errorMeaning})`].flatMap((part) => part || []);
    const headings = parts.length < 2 || (fits && widthOf(parts.join(" ")) > COLUMNS)
      ? parts
      : [parts.join(" ")];
    const cells = [
      ...header && rows.length > 0 ? [header] : [],
      ...rows.map((row) => header ? row.map(textOf) : cellsOf(row)),
    ];
    const indent = title ? "  " : "";
    return [
      ...fits ? headings.flatMap((heading) => wrap(heading, "")) : headings,
      ...fits ? fittedTable(cells) : table(cells),
      ...lines.flatMap((line) => fits ? wrap(line, indent, indent + indent) : indent + line),
    ].join("\n");
  }).join("\n\n");
}
