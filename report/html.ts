/** Markup that is safe to build from a user's text. */

/** A figure as a file of its own; the name lacks the extension. */
export interface SavedFigure {
  name: string;
  svg: string;
}

/** Markup, with the figures in it. Everything else that enters a page is escaped as text. */
export class Html {
  readonly markup: string;
  readonly figures: readonly SavedFigure[];

  constructor(markup: string, figures: readonly SavedFigure[] = []) {
    this.markup = markup;
    this.figures = figures;
  }
}

export type Content = Html | string | number | readonly Content[];

export function escaped(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function render(content: Content): string {
  if (content instanceof Html) return content.markup;
  if (typeof content === "object") return content.map(render).join("");
  return escaped(String(content));
}

export function figuresIn(content: Content): readonly SavedFigure[] {
  if (content instanceof Html) return content.figures;
  return typeof content === "object" ? content.flatMap(figuresIn) : [];
}

export function html(parts: TemplateStringsArray, ...values: Content[]): Html {
  const markup = parts.reduce((before, part, i) => before + render(values[i - 1]) + part);
  return new Html(markup, figuresIn(values));
}

const NUMBER = String.raw`-?\d[\d.]*(?:e[-+]?\d+)?`;
/** A word too long for a narrow table, such as a path; or a number that a browser could break. */
const FRAGILE = new RegExp(
  String.raw`(\S{28,})|(\(${NUMBER} ± ${NUMBER}\)e-?\d+|(?:${NUMBER}\)?) ± ${NUMBER}` +
    String.raw`|(?<![\w-])-\d[\d.]*(?:e[-+]?\d+)?|\d[\d.]*e[-+]\d+)`,
);

/** Text in which a number stays on one line with its sign, its exponent and its error. */
export function prose(text: string): Html {
  const parts = text.split(FRAGILE).map((part, k) => {
    if (!part || k % 3 === 0) return part ?? "";
    return html`<span class="${k % 3 === 1 ? "long" : "number"}">${part}</span>`;
  });
  return html`${parts}`;
}
