/** AMReX's headers are text, in which brackets and commas only part the numbers. */
import { vec3 } from "../../../core/math/vector.ts";
import type { Box } from "../../../core/slice/slice.ts";
import { expect, withFile } from "../bytes.ts";

const CUT_SHORT = "it ends too early, as when a job was killed or is still writing";

export function textOf(path: string): string {
  return withFile(path, (file) => new TextDecoder().decode(file.read(0, file.size).bytes));
}

/** Reads a header from its start. Each `what` names the expected item, for a message. */
export class Scanner {
  readonly #text: string;
  readonly #word = /[^\s(),]+/g;

  constructor(text: string) {
    this.#text = text;
  }

  /** All that has not been read. */
  get rest(): string {
    return this.#text.slice(this.#word.lastIndex);
  }

  /** The next line with any text, which may hold spaces and brackets. */
  line(): string {
    const pattern = /\S.*/g;
    pattern.lastIndex = this.#word.lastIndex;
    const match = pattern.exec(this.#text);
    expect(match, CUT_SHORT);
    this.#word.lastIndex = pattern.lastIndex;
    return match[0].trim();
  }

  word(): string {
    const match = this.#word.exec(this.#text);
    expect(match, CUT_SHORT);
    return match[0];
  }

  keyword(wanted: string): void {
    const word = this.word();
    expect(word === wanted, `expected "${wanted}", found "${word.slice(0, 20)}"`);
  }

  number(what: string, isValid: (value: number) => boolean = Number.isFinite): number {
    const word = this.word();
    expect(isValid(Number(word)), `expected ${what}, found "${word.slice(0, 20)}"`);
    return Number(word);
  }

  /** A whole number that is not negative. */
  count(what: string): number {
    return this.number(what, (value) => Number.isSafeInteger(value) && value >= 0);
  }

  /** It grows item by item, so that a corrupt count allocates nothing. */
  list<T>(count: number, item: (index: number) => T): T[] {
    const items: T[] = [];
    while (items.length < count) items.push(item(items.length));
    return items;
  }

  /** `((0,0,0) (7,7,7) (0,0,0))`: the first and the last cell, and zeros for cell centers. */
  box(): Box {
    const index = (): number => this.number("a cell's index", (value) => value === (value | 0));
    const [lo, hi, centering] = this.list(3, () => vec3(index));
    expect(lo.every((first, i) => first <= hi[i]), "it has a box without cells");
    expect(centering.every((kind) => kind === 0), "its data do not lie at the centers of cells");
    return { lo, hi };
  }

  /** `(m 0`, and then m boxes. */
  boxes(): Box[] {
    const count = this.count("the number of boxes");
    this.word();
    return this.list(count, () => this.box());
  }
}
