/** What every command shows: one list of sections with typed cells, which the terminal and HTML each render. */
import { groupBy } from "../../core/math/arrays.ts";
import type { Quantity } from "../../core/quantity.ts";
import type { Notice } from "../../core/warnings.ts";
import { formatQuantity, formatVectorWithError } from "./format.ts";

/** A vector has one error, the length of its difference. */
export type Cell = string | Quantity | { value: readonly number[]; error?: number | null };
export type Row = readonly Cell[];

export interface Section {
  title: string;
  /** What its errors include. */
  errorMeaning?: string;
  /** Without it, a row is a label, a value and perhaps a note. */
  header?: readonly string[];
  /** The columns that qualify the one before them. A page puts both into one cell, so no layout parts them. */
  companions?: readonly number[];
  rows?: readonly Row[];
  /** Sentences after the table. */
  lines?: readonly string[];
  /** What differs in the short view. Null leaves the section out of that. */
  short?: Partial<Section> | null;
  /** The few numbers of it that a paper quotes. */
  quoted?: Section;
}

export function textOf(cell: Cell): string {
  if (typeof cell === "string") return cell;
  if (typeof cell.value === "number" || cell.value === null) {
    return formatQuantity(cell as Quantity);
  }
  return formatVectorWithError(cell.value, (cell as { error?: number | null }).error ?? undefined);
}

export function vectorCell(value?: readonly number[] | null, error?: number | null): Cell {
  return value ? { value, error } : "—";
}

export function hasErrors({ rows = [] }: Section): boolean {
  return rows.flat().some((cell) => typeof cell !== "string" && cell.value !== null && cell.error);
}

export function shortened(sections: readonly Section[]): Section[] {
  return sections.flatMap((section) =>
    section.short === null ? [] : { ...section, ...section.short }
  );
}

/** A row whose first value is withheld becomes a sentence, which it shares with those of the same reason. */
export function withReasons(all: readonly Row[]): { rows: Row[]; lines: string[] } {
  const groups = groupBy(
    all,
    ([, cell]) => typeof cell !== "string" && cell.value === null && cell.reason,
  );
  return {
    rows: groups.get(false) ?? [],
    lines: [...groups].flatMap(([reason, rows]) =>
      reason ? `No number for ${rows.map(([label]) => textOf(label)).join("; ")}: ${reason}.` : []
    ),
  };
}

/** Undefined where none of the rows has a number. */
export function quotable(
  title: string,
  all: readonly [label: string, value: Quantity | null | undefined, note?: string][],
): Section | undefined {
  const rows = all.flatMap(([label, quantity, note]) =>
    quantity && quantity.value !== null ? [[label, quantity, ...note ? [note] : []]] : []
  );
  return rows.length > 0 ? { title, rows } : undefined;
}

export function noticeText({ code, message }: Notice): string {
  return code === "input" ? message : `[${code}] ${message}`;
}
