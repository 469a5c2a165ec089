/** Numbers and text as LaTeX that needs no package. */

/** For math mode: 0.94538(64). The error is rounded up to two digits, and the value to that place. */
export function concise(value: number, error: number | null): string {
  if (!error) return String(Number(value.toPrecision(6))).replace(/e\+?(.*)/, "\\times10^{$1}");
  const spread = Math.max(error, 1e-13 * Math.abs(value), 1e-300);
  // 99.5 units would round up to three digits.
  const place = Math.ceil(Math.log10(spread / 99) - 1e-12);
  const units = Math.ceil(spread / 10 ** place - 1e-9);
  const count = Math.round(Math.abs(value) / 10 ** place);
  const leading = place + String(Math.max(count, units)).length - 1;
  const exponent = place > 0 || leading < -4 || leading > 5 ? leading : 0;
  const decimals = exponent - place;
  const digits = String(count).padStart(decimals + 1, "0");
  const shown = decimals ? `${digits.slice(0, -decimals)}.${digits.slice(-decimals)}` : digits;
  const power = exponent ? `\\times10^{${exponent}}` : "";
  return `${value < 0 && count ? "-" : ""}${shown}(${units})${power}`;
}

/** By the combining character. */
const ACCENTS: Record<string, string> = {
  "\u0300": "`",
  "\u0301": "'",
  "\u0302": "^",
  "\u0303": "~",
  "\u0308": '"',
  "\u030a": "r",
  "\u030c": "v",
  "\u0327": "c",
};

function characterOf(character: string): string {
  const [, letter, mark] = /^([a-z])(.)$/i.exec(character.normalize("NFD")) ?? [];
  if (ACCENTS[mark]) return `\\${ACCENTS[mark]}{${letter}}`;
  if (character === " ") return "\\ ";
  if (character === "-") return "\\mbox{-}";
  const code = character.codePointAt(0) as number;
  if (code > 32 && code < 127) return `\\symbol{${code}}`;
  return `[U+${code.toString(16).toUpperCase().padStart(4, "0")}]`;
}

/**
 * In typewriter type, the one font that has all of ASCII in every encoding. pdfLaTeX stops at a
 * character that its fonts lack, so such a one is shown by its code point.
 */
export function verbatim(text: string): string {
  return `\\texttt{${text.normalize().replace(/[^a-zA-Z\d.+=]/gu, characterOf)}}`;
}
