/** The little of HDF5 that the readers need. Objects are named by their path from the root. */
import { Buffer } from "node:buffer";
import type { FieldArray } from "../../../core/grid/patch.ts";

export type AttributeValue = number[] | string;

/** First index, one past the last, and step. */
export type Range = [number, number, number];

export interface DatasetInfo {
  /** The slowest index first. */
  shape: number[];
  /** 4 or 8 for floating-point numbers; otherwise undefined. */
  floatBytes?: number;
  /** The shape of its chunks, when they are compressed. */
  packedChunk?: number[];
  /** True when it is known that none of it was ever written. */
  isUnwritten?: boolean;
}

/** Which members to list: those from a name on, those that begin so, and at most so many. */
export interface Selection {
  from?: string;
  prefix?: string;
  most?: number;
}

/** Storage was asked for that was never written. */
export class Unwritten extends Error {}

export interface Hdf5File {
  /** The members of a group in the order of their names, or undefined for any other object. */
  members(path: string, selection?: Selection): string[] | undefined;
  attribute(path: string, name: string): AttributeValue | undefined;
  info(path: string): DatasetInfo;
  /**
   * Part of a dataset of floating-point numbers, with one index along all but the last three axes. What was never
   * written holds the fill value if that is allowed; in a code's output it is a sign of a killed job.
   */
  read(path: string, ranges: readonly Range[], allowsFill?: boolean): FieldArray;
  /** A whole dataset of numbers, with the members of a record one after another. */
  numbers(path: string): number[];
  /** A dataset that holds a string. */
  text(path: string): string;
  close(): void;
}

/** Reverses the bytes of each value, in place. */
export function swapBytes(bytes: Uint8Array, size: number): void {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  if (size === 4) buffer.swap32();
  else buffer.swap64();
}

/** A string, which old files store as a list of characters that ends in zero, and Fortran pads with spaces. */
export function textOf(value: string | ArrayLike<number>): string {
  return (typeof value === "string" ? value : new TextDecoder().decode(Uint8Array.from(value)))
    .split("\0")[0].replace(/ +$/, "");
}

/** The attributes of one object. */
export class Attributes {
  readonly #file: Hdf5File;
  readonly #path: string;

  constructor(file: Hdf5File, path: string) {
    this.#file = file;
    this.#path = path;
  }

  has(name: string): boolean {
    return this.#file.attribute(this.#path, name) !== undefined;
  }

  numbers(name: string): number[] | undefined {
    const value = this.#file.attribute(this.#path, name);
    return typeof value === "string" ? [Number(value)] : value?.slice();
  }

  number(name: string): number | undefined {
    return this.numbers(name)?.[0];
  }

  text(name: string): string | undefined {
    const value = this.#file.attribute(this.#path, name);
    return value === undefined ? undefined : textOf(value);
  }
}
