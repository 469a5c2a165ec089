/** The frame of a report: one HTML file with inline SVG, which asks for nothing over the network. */
import { describeSoftware, SOFTWARE } from "../core/software.ts";
import type { Section } from "./series_rows.ts";

/** Markup. Everything else that enters a page is escaped as text. */
export class Html {
  readonly markup: string;

  constructor(markup: string) {
    this.markup = markup;
  }
}

type Content = Html | string | number | readonly Content[];

function render(content: Content): string {
  if (content instanceof Html) return content.markup;
  if (typeof content === "object") return content.map(render).join("");
  return String(content).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function html(parts: TemplateStringsArray, ...values: Content[]): Html {
  return new Html(parts.reduce((markup, part, i) => markup + render(values[i - 1]) + part));
}

/** A table; with `header`, its first row names the columns. */
export function htmlTable(rows: readonly (readonly string[])[], header = false): Html {
  const cell = (text: string, row: number): Html =>
    header && row === 0 ? html`<th>${text}</th>` : html`<td>${text}</td>`;
  return html`<table>${
    rows.map((cells, row) => html`<tr>${cells.map((text) => cell(text, row))}</tr>`)
  }</table>`;
}

export function sections(list: readonly Section[]): Html {
  const parts = list.map(({ title, rows, hasHeader, lines }) => [
    html`<h2>${title}</h2>`,
    rows.length > 0 ? htmlTable(rows, hasHeader) : "",
    lines.map((line) => html`<p>${line}</p>`),
  ]);
  return html`${parts}`;
}

/** Notes describe the physics, and put no number in doubt. */
export function warningList(
  lines: readonly string[],
  kind: "warnings" | "notes" = "warnings",
): Html {
  if (lines.length === 0) return kind === "warnings" ? html`<p>No warnings.</p>` : html``;
  return html`<ul class="${kind}">${lines.map((text) => html`<li>${text}</li>`)}</ul>`;
}

/** `name` becomes the name of the saved file. */
export function figure(name: string, caption: string, svg: Html): Html {
  return html`<figure>${svg}<figcaption>${caption} <button data-name="${name}">Save SVG</button></figcaption></figure>`;
}

export function figures(list: readonly Html[]): Html {
  return html`<div class="figures">${list}</div>`;
}

const STYLE = `
body { font: 15px/1.45 system-ui, sans-serif; color: #1a1a1a; background: #fff; max-width: 1180px; margin: 2em auto; padding: 0 1em; }
h1 { font-size: 1.5em; overflow-wrap: anywhere; }
h2 { font-size: 1.2em; margin-top: 1.8em; border-bottom: 1px solid #ccc; }
table { border-collapse: collapse; margin: 1em 0; font-variant-numeric: tabular-nums; }
td, th { padding: 2px 1.6em 2px 0; text-align: left; vertical-align: top; }
th { border-bottom: 1px solid #888; }
.warnings { background: #fff4dc; border-left: 4px solid #e69f00; padding: 0.6em 1em 0.6em 2em; overflow-wrap: anywhere; }
.notes { background: #f2f5f8; border-left: 4px solid #999; padding: 0.6em 1em 0.6em 2em; }
p { margin: 0.4em 0; }
#scene { margin: 1.5em 0; }
#scene canvas { display: block; max-width: 100%; border: 1px solid #ccc; cursor: grab; touch-action: none; }
#scene div { display: flex; gap: 1em; align-items: center; max-width: 900px; margin: 0.5em 0; }
#scene input { flex: 1; }
#scene output { min-width: 7em; }
.figures { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(100%, 480px), 1fr)); gap: 1.5em 2em; }
figure { margin: 0; }
figcaption { color: #444; font-size: 0.9em; }
@media print { button { display: none; } }`;

const SCRIPT = `
for (const button of document.querySelectorAll("button[data-name]")) {
  button.onclick = () => {
    const svg = new XMLSerializer().serializeToString(button.closest("figure").querySelector("svg"));
    const link = document.createElement("a");
    link.href = URL.createObjectURL(new Blob([svg], { type: "image/svg+xml" }));
    link.download = button.dataset.name + ".svg";
    link.click();
  };
}`;

/** Marks a file as a report, which a later report may replace. */
export const GENERATOR = '<meta name="generator" content="quasilocal">';

export function page(title: string, body: readonly Html[]): string {
  return [
    '<!doctype html>\n<html lang="en">\n<meta charset="utf-8">',
    GENERATOR,
    '<meta name="viewport" content="width=device-width, initial-scale=1">\n<link rel="icon" href="data:,">',
    `<title>${render(title)}</title>\n<style>${STYLE}</style>\n<h1>${render(title)}</h1>`,
    ...body.map(render),
    `<footer><p>Drawn by ${describeSoftware(SOFTWARE)}.</p></footer>`,
    `<script>${SCRIPT}</script>\n</html>\n`,
  ].join("\n");
}
