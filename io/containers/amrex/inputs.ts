/** The conditions in AMReX's parameter files, such as `#if AMREX_SPACEDIM == 3`. */

const COMPARISONS: Record<string, (a: number, b: number) => boolean> = {
  "==": (a, b) => a === b,
  "!=": (a, b) => a !== b,
  "<=": (a, b) => a <= b,
  ">=": (a, b) => a >= b,
  "<": (a, b) => a < b,
  ">": (a, b) => a > b,
};

const DIRECTIVE = /^\s*#\s*(if|elif|ifdef|ifndef|else|endif)\b\s*(.*?)\s*$/;

/** Undefined for a comment that only begins like a condition, such as "# if in doubt". */
function truthOf(word: string, rest: string, hasGpu: boolean): boolean | undefined {
  if (word.endsWith("def")) {
    return rest === "AMREX_USE_GPU" ? hasGpu === (word === "ifdef") : undefined;
  }
  const [, sign, number] = /^\(?\s*AMREX_SPACEDIM\s*([=!<>]+)\s*(\d)\s*\)?$/.exec(rest) ?? [];
  return COMPARISONS[sign]?.(3, Number(number));
}

/** The lines that a build in three dimensions reads, without the `\` that continues a list. */
export function activeText(text: string, hasGpu: boolean): string {
  const open: { holds: boolean; hasHeld: boolean }[] = [];
  return text.split("\n").filter((line) => {
    const [, word, rest] = DIRECTIVE.exec(line) ?? [];
    if (!word) return open.every(({ holds }) => holds);
    const isBare = word === "else" || word === "endif";
    const holds = isBare ? /^($|#|\/\/)/.test(rest) || undefined : truthOf(word, rest, hasGpu);
    if (holds === undefined) return false;
    const hasHeld = !word.startsWith("if") && (open.pop()?.hasHeld ?? false);
    if (word !== "endif") open.push({ holds: holds && !hasHeld, hasHeld: holds || hasHeld });
    return false;
  }).join("\n").replace(/\\(?=[ \t]*(#|$))/gm, " ");
}
