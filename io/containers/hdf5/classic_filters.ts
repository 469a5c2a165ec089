/** The filters of a chunk: deflate, LZF, the shuffle and Fletcher's checksum. */
import { inflateSync } from "node:zlib";
import { Bytes, expect, Malformed, unshuffled } from "../bytes.ts";
import { unpackLz } from "../lz.ts";

const FILTER = { deflate: 1, shuffle: 2, checksum: 3, lzf: 32000 } as const;

/** Neither codec packs more than so many bytes into one. */
const BEST_RATIO = 1100;

/** In the order in which they were applied. */
export function filtersOf(message: Bytes): number[] {
  expect(message.uint(0, 1) === 1);
  const filters: number[] = [];
  for (let at = 8; filters.length < message.uint(1, 1);) {
    filters.push(message.uint(at, 2));
    at += 8 + message.uint(at + 2, 2) + 8 * Math.ceil(message.uint(at + 6, 2) / 2);
  }
  return filters;
}

export function isKnownFilter(filter: number): boolean {
  return Object.values<number>(FILTER).includes(filter);
}

export function isDeflated(filters: readonly number[]): boolean {
  return filters.includes(FILTER.deflate);
}

/** Two running sums of big-endian 16-bit words, modulo 65535. */
function hasRightChecksum(bytes: Uint8Array): boolean {
  const end = bytes.length - 4;
  const stored = new Bytes(bytes);
  let low = 0;
  let high = 0;
  for (let at = 0; at < end; at += 2) {
    low = (low + 256 * bytes[at] + (at + 1 < end ? bytes[at + 1] : 0)) % 65535;
    high = (high + low) % 65535;
  }
  return low === stored.uint(end, 2) % 65535 && high === stored.uint(end + 2, 2) % 65535;
}

function inflated(bytes: Uint8Array, length: number): Uint8Array {
  try {
    return inflateSync(bytes, { chunkSize: length + 64, maxOutputLength: length + 64 });
  } catch {
    throw new Malformed("the file is damaged");
  }
}

/** `length` is that of the plain chunk, whose values have `size` bytes each. */
export function unfiltered(
  stored: Uint8Array,
  filters: readonly number[],
  { length, size }: { length: number; size: number },
): Uint8Array {
  expect(length <= BEST_RATIO * stored.length);
  const plain = filters.reduceRight((bytes, filter, k) => {
    if (filter === FILTER.shuffle) return unshuffled(bytes, size);
    if (filter === FILTER.deflate) return inflated(bytes, length);
    if (filter === FILTER.lzf) {
      const checksum = filters.slice(0, k).includes(FILTER.checksum) ? 4 : 0;
      return unpackLz(bytes, new Uint8Array(length + checksum), "lzf");
    }
    expect(filter === FILTER.checksum);
    // Deflate has a checksum of its own.
    expect(isDeflated(filters) || hasRightChecksum(bytes));
    return bytes.subarray(0, -4);
  }, stored);
  expect(plain.length === length);
  return plain;
}
