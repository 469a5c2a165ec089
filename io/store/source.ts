/** Where a stored slice came from, so that a later run can tell whether its data are the same. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { writeLines } from "../atomic_write.ts";
import type { Inference } from "../codes/code.ts";
import { readText } from "../text.ts";

export interface Source {
  restart: number;
  isCheckpoint?: boolean;
  /** Of the time, the boxes and some stored values. */
  fingerprint?: string;
  /** Of the fields on the surfaces that were found or tried. */
  fields?: string;
  /** One for the files of each version that there was. While they stay, no data need be read. */
  stamps?: string[];
  /** −1 for data on no grid. */
  finestLevel?: number;
  inferred?: Inference;
  /** For the last iteration of a simulation, which may have been half written: its datasets. */
  datasets?: number;
  /** The size of its extract, which is 0 without a horizon; or why none could be made. */
  extract?: { bytes?: number; error?: string };
  /** A released key, which repeats the fingerprint. Version 0.1.0 has it alone, of another kind. */
  digest?: string;
}

/**
 * Slices whose files have moved or grown, and whose data were then read and found the same. It only
 * saves reading them again, so jobs may overwrite each other's.
 */
export class Confirmations {
  readonly #path: string;
  readonly #earlier: ReadonlySet<string>;
  readonly #valid = new Set<string>();

  constructor(folder: string) {
    this.#path = join(folder, ".confirmed");
    this.#earlier = new Set(existsSync(this.#path) ? readText(this.#path).split("\n") : []);
  }

  has(key: string): boolean {
    if (this.#earlier.has(key)) this.#valid.add(key);
    return this.#valid.has(key);
  }

  add(key: string): void {
    this.#valid.add(key);
  }

  /** A job that has looked at every slice drops the entries that it had no use for. */
  save({ sawAll }: { sawAll: boolean }): void {
    if ([...this.#valid].every((key) => this.#earlier.has(key))) return;
    writeLines(this.#path, new Set([...sawAll ? [] : this.#earlier, ...this.#valid]));
  }
}
