/** What BP4 and BP5 have in common: named attributes, and named arrays that are stored in blocks. */
import { join } from "node:path";
import { LIMITS } from "../../../core/limits.ts";
import type { FieldArray } from "../../../core/grid/patch.ts";
import { unpackBlosc2 } from "../blosc2.ts";
import { type Bytes, expect, floatsOf, withFile } from "../bytes.ts";

/** One writer's part of an array. Lists have the slowest index first. */
export interface Block {
  start: number[];
  count: number[];
  /** The N of `data.N`, and the place in it. */
  file: number;
  address: number;
  /** The stored length, if it is compressed. */
  packedBytes?: number;
}

export interface StoredArray {
  /** 4 or 8 for floating-point numbers; otherwise undefined. */
  floatBytes?: number;
  shape: number[];
  blocks: Block[];
}

/** The first step of an ADIOS2 folder. */
export interface Store {
  arrayNames: readonly string[];
  array(name: string): StoredArray | undefined;
  attribute(name: string): number[] | string[] | undefined;
}

export interface NumberType {
  kind: "int" | "uint" | "float";
  size: number;
}

/** Integers of 1, 2, 4 and 8 bytes, then unsigned ones, then floats of 4 and 8. */
export const NUMBER_TYPES: readonly NumberType[] = [
  ...[1, 2, 4, 8].map((size) => ({ kind: "int" as const, size })),
  ...[1, 2, 4, 8].map((size) => ({ kind: "uint" as const, size })),
  ...[4, 8].map((size) => ({ kind: "float" as const, size })),
];

export function numbersIn(
  bytes: Bytes,
  at: number,
  count: number,
  { kind, size }: NumberType,
): number[] {
  return bytes.list(at, count, size, (place) => bytes[kind](place, size));
}

export function dataFileOf(folder: string, { file }: Block): string {
  return join(folder, `data.${file}`);
}

export function storedBytesOf({ count, packedBytes }: Block, floatBytes: number): number {
  return packedBytes ?? count.reduce((a, b) => a * b, floatBytes);
}

/** A whole block, with the last index varying fastest. */
export function readBlock(folder: string, block: Block, floatBytes: number): FieldArray {
  return withFile(dataFileOf(folder, block), (file) => {
    const stored = file.read(block.address, storedBytesOf(block, floatBytes));
    const length = block.count.reduce((a, b) => a * b, floatBytes);
    return floatsOf(
      block.packedBytes === undefined ? stored.bytes : unpacked(stored, length),
      floatBytes,
    );
  });
}

/** ADIOS2's header, and then chunks of Blosc2; or none, and the plain data. */
function unpacked(stored: Bytes, length: number): Uint8Array {
  const [operator, version] = [stored.uint(0, 1), stored.uint(1, 1)];
  expect(operator === 0, `a block has ADIOS2's operator ${operator}, and only Blosc2 is supported`);
  expect(version === 1, `a block has the unknown version ${version} of ADIOS2's Blosc operator`);
  expect(stored.uint(4, 8) === length);
  expect(length <= LIMITS.chunkBytes, "it has a compressed block above 512 MB");
  const chunks = stored.uint(19, 4);
  if (chunks === 0) return stored.from(23, length).bytes;
  const out = new Uint8Array(length);
  let at = 23;
  let to = 0;
  for (let k = 0; k < chunks; k++) {
    const sizes = unpackBlosc2(stored.from(at), out.subarray(to));
    at += sizes.stored;
    to += sizes.unpacked;
  }
  expect(to === length);
  return out;
}
