/** The frame of a report, and its parts: one HTML file with inline SVG, which asks for nothing over the network. */
import { describeSoftware, SOFTWARE } from "../../core/software.ts";
import type { Notice, WarningKind } from "../../core/warnings.ts";
import { type Drawing, svgOf } from "../figures/drawing.ts";
import { type Content, Html, html, prose, render } from "../html.ts";
import { PAGE_SCRIPT } from "../scripts/page.ts";
import {
  type Cell,
  hasErrors,
  noticeText,
  type Row,
  type Section,
  textOf,
} from "../tables/section.ts";
import { STYLE } from "./style.ts";

export function paragraph(text: string): Html {
  return html`<p>${prose(text)}</p>`;
}

/** A remark in smaller type. */
export function aside(text: string): Html {
  return html`<p class="aside">${prose(text)}</p>`;
}

/** A remark on the whole page. */
export function banner(lead: string, text: string): Html {
  return html`<p class="banner"><strong>${lead}</strong> ${text}</p>`;
}

export const QUICK_BANNER: Html = banner(
  "This is a quick analysis.",
  "It omits the other spin methods, the multipoles I_lm and L_lm, the shear and the rates.",
);

export function htmlTable({ header, companions = [], rows = [] }: Omit<Section, "title">): Html {
  if (rows.length === 0) return html``;
  const kind = !header
    ? "pairs"
    : header.length > 6
    ? "widest"
    : header.length > 3
    ? "wide"
    : "list";
  const td = (cell: Cell, column: number, row: Row): Html => {
    const isScalar = typeof cell !== "string" && typeof cell.value === "number";
    const companion = companions.includes(column + 1) ? textOf(row[column + 1]) : "";
    const content = [
      isScalar ? html`<span class="number">${textOf(cell)}</span>` : prose(textOf(cell)),
      companion && [" ", html`<small>${header?.[column + 1] ?? ""}: ${prose(companion)}</small>`],
    ];
    return header?.[column]
      ? html`<td data-label="${header[column]}">${content}</td>`
      : html`<td>${content}</td>`;
  };
  const lines = [
    ...header ? [header.map((name) => html`<th>${name}</th>`)] : [],
    ...rows.map((row) => row.map(td)),
  ].map((cells) => cells.filter((_, column) => !companions.includes(column)));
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
  doubt: { title: "Warnings", style: "warnings", meaning: "read these before you quote a number" },
  physics: { title: "Notes", style: "notes", meaning: "these describe the physics, not a problem" },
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
    `<footer><p>This report was made by ${describeSoftware(SOFTWARE)}. To read a chart's values,`,
    "point at it, or reach it with the Tab key and use the arrow keys.</p></footer>",
    `<script>${PAGE_SCRIPT}</script>\n</html>\n`,
  ].join("\n");
}
