/** Cactus parameters, from a `.par` file or from the copy in an HDF5 file. */

export class Parameters {
  /** The file, for messages. */
  readonly source: string;
  /** What could not be read, and may bear on a symmetry. */
  readonly doubts: Set<string> = new Set();
  readonly #values: Map<string, string>;

  /** Cactus ignores the case of names, thorns and keywords, so all are kept in lower case. */
  constructor(source: string, entries: Iterable<[string, string]>) {
    this.source = source;
    this.#values = new Map();
    for (const [name, text] of entries) {
      const key = name.toLowerCase();
      const value = text.trim().toLowerCase();
      this.#values.set(key, key === "activethorns" ? `${this.get(key) ?? ""} ${value}` : value);
    }
  }

  /** The value under the first of these names that is set. */
  get(...names: string[]): string | undefined {
    return names.map((name) => this.#values.get(name.toLowerCase())).find((value) =>
      value !== undefined
    );
  }

  entries(): [name: string, value: string][] {
    return [...this.#values];
  }

  /** Whether one of these switches is on. An expression is not evaluated, and counts as off. */
  isTrue(...names: string[]): boolean {
    return names.some((name) => {
      const value = this.get(name) ?? "no";
      if (/^(y(es)?|t(rue)?|1)$/.test(value)) return true;
      if (!/^(no?|f(alse)?|0)$/.test(value)) {
        this.doubts.add(
          `Cannot read ${this.source}: expected yes or no for ${name}, found "${value}"`,
        );
      }
      return false;
    });
  }

  /** Whether the thorn is switched on, or has parameters on record. */
  hasThorn(thorn: string): boolean {
    const name = thorn.toLowerCase();
    const active = this.get("activethorns")?.split(/[\s,]+/) ?? [];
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

// The parts of Cactus's grammar. Blanks, line breaks and comments may stand between any two words.
const GAP = String.raw`(?:\s|#.*(?!.))*`;
const PARAMETER = String.raw`\w+${GAP}::${GAP}\w+(?:${GAP}\[[^\]=]*\])?`;
const NAME = String.raw`(?:${PARAMETER}|\$\w+|ActiveThorns)`;
const START = String.raw`${NAME}${GAP}=(?!=)`;
/** An unquoted value ends at the next assignment, or at a line's end that no operator carries on. */
const CARRIED = String.raw`[-+*/(,&|][ \t]*(?:#.*)?\n(?![ \t]*${START})|\n\s*[-+*/)&|]`;
const UNQUOTED = String.raw`(?!${START})[^\s"#](?:${CARRIED}|(?![ \t]${START})[^\n#])*`;
/** A pair of quotes in a comment does not end a quoted value. */
const QUOTED = String.raw`(?:#[^"\n]*(?:"[^"\n]*"[^"\n]*)+\n|[^"\\]|\\[^])*`;

const SKIPPED = new RegExp(String.raw`(?:\s|#.*|!DESC\s*"[^"]*"|!.*)*`, "y");
const ASSIGNMENT = new RegExp(
  String.raw`(${NAME})${GAP}=${GAP}(?:"(${QUOTED})"|(\[[^\]=]*\])|(${UNQUOTED}))`,
  "iy",
);
/** A quoted value that ends so has lost its closing quote, and has run on into the next one. */
const RUNAWAY = new RegExp(String.raw`\n[ \t]*${START}\s*$`, "i");
const BEARS_ON_SYMMETRY = /symmetr|reflect|rotat|domain|bitant|quadrant|activethorns/i;

/** A parameter file. A line that cannot be read is passed over. */
export function parseParameterFile(text: string, source: string): Parameters {
  const entries: [string, string][] = [];
  const known = new Map<string, string>();
  const doubts: string[] = [];
  const recall = (use: string): string => known.get(use.replace(/[{}]/g, "").toLowerCase()) ?? use;
  for (let at = 0;;) {
    SKIPPED.lastIndex = at;
    SKIPPED.test(text);
    const start = ASSIGNMENT.lastIndex = SKIPPED.lastIndex;
    if (start === text.length) break;
    const match = ASSIGNMENT.exec(text);
    if (!match || RUNAWAY.test(match[2] ?? "")) {
      at = (text + "\n").indexOf("\n", start);
      const found = text.slice(start, at);
      if (!BEARS_ON_SYMMETRY.test(found)) continue;
      const line = text.slice(0, start).split("\n").length;
      doubts.push(
        `Cannot read ${source}, line ${line}: expected "name = value", found "${
          found.slice(0, 60)
        }"`,
      );
      continue;
    }
    at = ASSIGNMENT.lastIndex;
    const [, name, quoted, list, bare] = match;
    const key = name.replace(/#.*|\s/g, "").toLowerCase();
    // A bare value may be the name of another parameter, and any value may use variables.
    const value = (quoted?.replace(/#.*/g, "") ?? list ?? recall(bare.trim()))
      .replace(/\$\{\w+\}|\$\w+/g, recall);
    if (!key.startsWith("$")) entries.push([key, value]);
    // Only short values are substituted, so that definitions cannot multiply their length.
    if (value.length < 1000) known.set(key, value.trim());
  }
  const parameters = new Parameters(source, entries);
  for (const doubt of doubts) parameters.doubts.add(doubt);
  return parameters;
}
