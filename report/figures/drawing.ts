/** A drawing, and the SVG file that holds it. */
import { escaped } from "../html.ts";
import type { Readings } from "./readings.ts";

export const WIDTH = 500;
/** A generous mean width of a letter, by which text is laid out without a browser. */
export const LETTER = 7;
const LINE = 18;
/** Marks a file as a figure, which a later one may replace. */
export const FIGURE_GENERATOR = 'data-generator="quasilocal"';

export interface Drawing {
  /** The content of the SVG. */
  markup: string;
  height: number;
  /** Where a value lies, in the SVG's units. */
  place(axis: "x" | "y", value: number | string): number;
  readings?: Readings;
}

/** Breaks a text into lines that fit the drawing, and never beside a ± or an =. */
function wrapped(text: string): string[] {
  const lines: string[] = [];
  for (const word of text.split(/(?<![±=]) (?![±=])/)) {
    const joined = `${lines.at(-1)} ${word}`;
    if (lines.length > 0 && LETTER * joined.length <= WIDTH) lines[lines.length - 1] = joined;
    else lines.push(word);
  }
  return lines;
}

/** The whole file. Its title and subtitle stand above the drawing, so that it explains itself. */
export function svgOf(
  { markup, height }: Drawing,
  { title, subtitle, caption }: { title: string; subtitle?: string; caption?: string },
): string {
  const bold = wrapped(title);
  const lines = [...bold, ...subtitle?.split("\n").flatMap(wrapped) ?? []];
  const top = LINE * lines.length + 4;
  const heading = lines.map((line, k) =>
    `<text x="4" y="${LINE * (k + 1) - top - 3}"${k < bold.length ? ' font-weight="bold"' : ""}>${
      escaped(line)
    }</text>`
  );
  const size = `width="${WIDTH}" height="${top + height}"`;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" ${FIGURE_GENERATOR} ${size}`,
    ` viewBox="0 ${-top} ${WIDTH} ${top + height}" role="img" aria-label="${escaped(title)}"`,
    ' font-family="Helvetica, Arial, sans-serif" font-size="13" text-anchor="middle"',
    ' color="#000" fill="currentColor">',
    caption ? `<desc>${escaped(caption)}</desc>` : "",
    `<rect y="${-top}" ${size} fill="#fff"></rect>`,
    `<g aria-label="title" text-anchor="start">${heading.join("")}</g>${markup}</svg>`,
  ].join("");
}
