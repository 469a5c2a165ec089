/** The input parameters of Athena++ and its descendants. */
import { InputError } from "../../core/errors.ts";
import { type Vec3, vec3 } from "../../core/math/vector.ts";
import { type Domain, domainOf } from "../catalog/domain.ts";
import { parseNumber } from "../text.ts";
import type { RunRecord } from "./code.ts";

/** Lines `<block>` and `name = value`, with comments after #. */
export class AthenaInput {
  readonly source: string;
  readonly #values = new Map<string, string>();

  constructor(text: string, source: string) {
    this.source = source;
    let block = "";
    for (const line of text.split("\n")) {
      const [name, value] = line.split("#")[0].split("=").map((part) => part.trim());
      if (name.startsWith("<")) block = name.replace(/[<>\s]/g, "");
      else if (value !== undefined) this.#values.set(`${block}/${name}`, value);
    }
  }

  /** By `block/name`. */
  number(key: string, fallback?: number): number {
    const text = this.#values.get(key);
    const value = text === undefined ? fallback : parseNumber(text);
    if (value !== undefined) return value;
    throw new InputError(`Cannot read ${this.source}: its parameters give no number for ${key}`);
  }

  /** Three numbers, with 1, 2 and 3 in place of the key's `?`. */
  vector(key: string): Vec3 {
    return vec3((i) => this.number(key.replace("?", String(i + 1))));
  }

  /** AthenaK's word for a reflection is `reflect`, and Athena++'s `reflecting`. */
  get domain(): Domain {
    const box = { lo: this.vector("mesh/x?min"), hi: this.vector("mesh/x?max") };
    return domainOf(box, this.source, (axis, side) => {
      const word = this.text(`mesh/${"io"[side]}x${axis + 1}_bc`) ?? "";
      return word === "periodic" ? word : /^reflect(ing)?$/.test(word) ? "reflection" : "outer";
    });
  }

  text(key: string): string | undefined {
    return this.#values.get(key);
  }

  /** The root grid, which a restart cannot change. */
  get record(): RunRecord {
    const fixed = [...this.#values].filter(([key]) => /^mesh\/(nx\d|x\d(min|max))$/.test(key));
    return Object.fromEntries(fixed);
  }
}
