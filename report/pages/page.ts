/** The frame of a report, and its parts: one HTML file with inline SVG, which asks for nothing over the network. */
import { describeSoftware, SOFTWARE } from "../../core/software.ts";
import type { Notice, WarningKind } from "../../core/warnings.ts";
import { type Drawing, svgOf } from "../figures/drawing.ts";
import { type Content, Html, html, prose, render } from "../html.ts";
import { PAGE_SCRIPT } from "../scripts/page.ts";
import { ERROR_MEANING } from "../tables/result.ts";
import { type Cell, hasErrors, noticeText, type Section, textOf } from "../tables/section.ts";
import { STYLE } from "./style.ts";

export function paragraph(text: string): Html {
  return html`<p>${prose(text)}</p>`;
}

/** A remark in smaller type. */
export function aside(text: string): Html {
  return html`<p class="aside">${prose(text)}</p>`;
}

/** What ± means on this page, and what a quick analysis lacks. */
export function errorNotice(isQuick: boolean): Html {
  if (!isQuick) return aside(ERROR_MEANING);
  const text =
    "It leaves out the other spin methods, the general multipoles, the shear and the rates.";
  return html`<p class="quick"><strong>This is a quick analysis.</strong> ${text} ${ERROR_MEANING}</p>`;
}

export function htmlTable({ header, rows = [] }: Pick<Section, "header" | "rows">): Html {
  if (rows.length === 0) return html``;
  const kind = !header
    ? "pairs"
    : header.length > 6
    ? "widest"
    : header.length > 3
    ? "wide"
    : "list";
  const td = (cell: Cell, column: number): Html => {
    const isScalar = typeof cell !== "string" && typeof cell.value === "number";
    const content = isScalar
      ? html`<span class="number">${textOf(cell)}</span>`
      : prose(textOf(cell));
    return header?.[column]
      ? html`<td data-label="${header[column]}">${content}</td>`
      : html`<td>${content}</td>`;
  };
  const lines = [
    ...header ? [header.map((name) => html`<th>${name}</th>`)] : [],
    ...rows.map((row) => row.map(td)),
  ];
  return html`<table class="${kind}">${lines.map((cells) => html`<tr>${cells}</tr>`)}</table>`;
}

/** The renderer of HTML. */
export function sections(list: readonly Section[], tag: "h2" | "h3" = "h2"): Html {
  const parts = list.map((section) => {
    const { title, errorMeaning, lines = [] } = section;
    const heading = [
      prose(title),
      errorMeaning && hasErrors(section) ? [" ", html`<small>(${errorMeaning})</small>`] : "",
    ];
    return [
      title && new Html(`<${tag}>${render(heading)}</${tag}>`),
      htmlTable(section),
      lines.map(paragraph),
    ];
  });
  return html`${parts}`;
}

const KINDS = {
  doubt: { title: "Doubts", style: "warnings", meaning: "read these before you quote a number" },
  physics: { title: "Notes", style: "notes", meaning: "on the physics, and no fault of the data" },
};

/** The notices of one kind under their heading; nothing where there are none. */
export function warningList(
  notices: readonly Notice[],
  kind: WarningKind,
  tag: "h2" | "h3" = "h2",
): Html {
  const lines = notices.filter((notice) => notice.kind === kind).map(noticeText);
  if (lines.length === 0) return html``;
  const { title, style, meaning } = KINDS[kind];
  const heading = new Html(`<${tag}>${title} <small>(${meaning})</small></${tag}>`);
  const items = lines.map((text) => html`<li>${prose(text)}</li>`);
  return html`${heading}<ul class="${style}">${items}</ul>`;
}

/** Content that shows only when it is asked for. */
export function folded(title: string, hint: string, content: Content): Html {
  const summary = html`<summary>${title} <small>${prose(hint)}</small></summary>`;
  return html`<details>${summary}${content}</details>`;
}

/** Two parts, side by side where there is room. */
export function opening(words: Content, picture: Content): Html {
  return html`<div class="opening">${
    [words, picture].map((part) => html`<div>${part}</div>`)
  }</div>`;
}

export interface Labels {
  /** Of the saved file. */
  name: string;
  /** The title and the subtitle stand in the SVG, and the caption under it. */
  title: string;
  subtitle?: string;
  caption?: string;
}

export function figure(labels: Labels, drawing: Drawing): Html {
  const { name, caption = "" } = labels;
  const svg = svgOf(drawing, labels);
  const readings = JSON.stringify(drawing.readings)?.replaceAll("<", "\\u003c");
  const parts = [
    new Html(svg, [{ name, svg }]),
    html`<figcaption>${prose(caption)} <button data-name="${name}">Save SVG</button></figcaption>`,
    readings
      ? new Html(`<script type="application/json" class="readings">${readings}</script>`)
      : "",
  ];
  return html`<figure>${parts}</figure>`;
}

export function figures(list: readonly Html[]): Html {
  return html`<div class="figures">${list}</div>`;
}

/** Marks a file as a report, which a later report may replace. */
export const GENERATOR = '<meta name="generator" content="quasilocal">';

export function page(title: string, body: readonly Html[]): string {
  return [
    '<!doctype html>\n<html lang="en">\n<meta charset="utf-8">',
    GENERATOR,
    '<meta name="viewport" content="width=device-width, initial-scale=1">\n<link rel="icon" href="data:,">',
    `<title>${render(title)}</title>\n<style>${STYLE}</style>\n<h1>${render(prose(title))}</h1>`,
    ...body.map(render),
    `<footer><p>Drawn by ${describeSoftware(SOFTWARE)}.</p></footer>`,
    `<script>${PAGE_SCRIPT}</script>\n</html>\n`,
  ].join("\n");
}
