/** Cactus parameters, from a `.par` file or from the copy in an HDF5 file. */
import { InputError } from "../../core/errors.ts";

export class Parameters {
  /** The file, for messages. */
  readonly source: string;
  readonly #values: Map<string, string>;

  /** Cactus ignores the case of names, thorns and keywords, so all are kept in lower case. */
  constructor(source: string, entries: Iterable<[string, string]>) {
    this.source = source;
    this.#values = new Map();
    for (const [name, text] of entries) {
      const key = name.toLowerCase(), value = text.trim().toLowerCase();
      this.#values.set(key, key === "activethorns" ? `${this.get(key) ?? ""} ${value}` : value);
    }
  }

  /** The value under the first of these names that is set. */
  get(...names: string[]): string | undefined {
    return names.map((name) => this.#values.get(name.toLowerCase())).find((value) =>
      value !== undefined
    );
  }

  isTrue(name: string): boolean {
    const value = this.get(name);
    if (value === undefined || /^(no?|f(alse)?|0)$/.test(value)) return false;
    if (/^(y(es)?|t(rue)?|1)$/.test(value)) return true;
    throw new InputError(
      `Cannot read ${this.source}: expected yes or no for ${name}, found "${value}"`,
    );
  }

  /** Whether the thorn is switched on, or has parameters on record. */
  hasThorn(thorn: string): boolean {
    const name = thorn.toLowerCase(), active = this.get("activethorns")?.split(/[\s,]+/) ?? [];
    return active.includes(name) ||
      [...this.#values.keys()].some((key) => key.startsWith(`${name}::`));
  }
}

/** The `All Parameters` record of Carpet: one unquoted assignment a line. */
export function parseParameterDump(text: string, source: string): Parameters {
  const lines = [...text.matchAll(/^(\S+) = (.*)$/gm)];
  return new Parameters(
    source,
    lines.map(([, name, value]) => [name, value.replace(/^"(.*)"$/, "$1")]),
  );
}

/** A parameter file: comments run from # to the end of the line, and quoted values may span lines. */
export function parseParameterFile(text: string, source: string): Parameters {
  const entries: [string, string][] = [], variables = new Map<string, string>();
  const skip = /(?:\s|#.*|^!.*)*/ym;
  const name = String.raw`\$?\w+(?:\s*::\s*\w+)?(?:\[[^\]\n]*\])?`;
  // An unquoted value ends at the next assignment, or at a line's end that no operator carries on.
  const next = String.raw`[ \t]+(?:\w+::\w+(?:\[\w*\])?|ActiveThorns)\s*=(?!=)`;
  const carried = String.raw`[-+*/(,][ \t]*(?:#.*)?\n(?![ \t]*${name}\s*=(?!=))|\n\s*[-+*/)]`;
  const unquoted = String.raw`[^\s"#](?:${carried}|(?!${next})[^\n#])*`;
  // A pair of quotes in a comment does not end a quoted value.
  const quoted = String.raw`(?:#[^"\n]*(?:"[^"\n]*"[^"\n]*)+\n|[^"\\]|\\[^])*`;
  const assignment = new RegExp(
    String.raw`(${name})\s*=\s*(?:"(${quoted})"|(\[[^\]]*\])|(${unquoted}))`,
    "iy",
  );
  for (let at = 0;; at = assignment.lastIndex) {
    skip.lastIndex = at;
    skip.test(text);
    const start = assignment.lastIndex = skip.lastIndex;
    if (start === text.length) return new Parameters(source, entries);
    const match = assignment.exec(text);
    if (!match) {
      const line = text.slice(0, start).split("\n").length,
        found = text.slice(start, start + 60).split("\n")[0];
      throw new InputError(
        `Cannot read ${source}, line ${line}: expected "name = value", found "${found}"`,
      );
    }
    const key = match[1].replace(/\s/g, "");
    const value = (match[2]?.replace(/#.*/g, "") ?? match[3] ?? match[4]).replace(
      /\$\{?(\w+)\}?/g,
      (use, variable) => variables.get(`$${variable}`) ?? use,
    );
    // Only short values are substituted, so that definitions cannot multiply their length.
    if (!key.startsWith("$")) entries.push([key, value]);
    else if (value.length < 1000) variables.set(key, value.trim());
  }
}
