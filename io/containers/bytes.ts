/** Reading binary files that may be damaged. Every read is checked before anything is allocated. */
import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { InputError } from "../../core/errors.ts";
import type { FieldArray } from "../../core/grid/patch.ts";
import { fileError } from "../text.ts";

/** The bytes are not as the parser expects. Its message is the cause, without the file. */
export class Malformed extends Error {}

export const TRUNCATED = "the file is truncated, as by a job that was killed";

export function expect(condition: unknown, cause = "the file is damaged"): asserts condition {
  if (!condition) throw new Malformed(cause);
}

const DECODER = new TextDecoder();

const FLOAT = new DataView(new ArrayBuffer(8));

/** A stretch of a file, with little-endian numbers at any alignment. */
export class Bytes {
  readonly length: number;
  /** A part shares the array of the whole, since a view of its own costs far more to make. */
  readonly #all: Uint8Array;
  readonly #start: number;

  constructor(all: Uint8Array, start = 0, length: number = all.length) {
    this.#all = all;
    this.#start = start;
    this.length = length;
  }

  get bytes(): Uint8Array {
    return this.#all.subarray(this.#start, this.#start + this.length);
  }

  /** An unsigned number of `size` bytes. */
  uint(at: number, size: number): number {
    expect(at >= 0 && at + size <= this.length);
    let value = 0;
    for (let i = size - 1; i >= 0; i--) value = 256 * value + this.#all[this.#start + at + i];
    return value;
  }

  int(at: number, size: number): number {
    const top = this.uint(at + size - 1, 1) << 24 >> 24;
    return size > 4
      ? this.int(at + 4, size - 4) * 2 ** 32 + this.uint(at, 4)
      : top * 256 ** (size - 1) + this.uint(at, size - 1);
  }

  float(at: number, size: number): number {
    expect(size === 4 || size === 8);
    for (let i = 0; i < size; i += 4) FLOAT.setUint32(i, this.uint(at + i, 4), true);
    return size === 8 ? FLOAT.getFloat64(0, true) : FLOAT.getFloat32(0, true);
  }

  from(at: number, size: number = this.length - at): Bytes {
    expect(at >= 0 && size >= 0 && at + size <= this.length);
    return new Bytes(this.#all, this.#start + at, size);
  }

  /** `count` items of `size` bytes each. */
  list<T>(at: number, count: number, size: number, item: (at: number) => T): T[] {
    expect(size > 0 && count >= 0 && at + count * size <= this.length);
    const items: T[] = [];
    for (let k = 0; k < count; k++) items.push(item(at + k * size));
    return items;
  }

  /** Whether the text from `at` to the next zero sorts before another, byte by byte. */
  isBefore(at: number, text: Uint8Array): boolean {
    for (let i = 0; i < text.length; i++) {
      expect(at + i < this.length);
      const byte = this.#all[this.#start + at + i];
      if (byte !== text[i]) return byte < text[i];
    }
    return false;
  }

  /** The text up to the next zero. */
  text(at = 0): string {
    const all = this.#all;
    const first = this.#start + at;
    const limit = this.#start + this.length;
    let end = first;
    let ascii: string | undefined = "";
    // For the short names that nearly all texts are, this is faster than the decoder.
    for (; end < limit && all[end] !== 0; end++) {
      if (ascii === undefined) continue;
      ascii = all[end] < 128 && end - first < 12
        ? ascii + String.fromCharCode(all[end])
        : undefined;
    }
    return ascii ?? DECODER.decode(all.subarray(first, end));
  }
}

/** The bytes as numbers of single or double precision. They are copied only if they are not aligned. */
export function floatsOf(bytes: Uint8Array, size: number): FieldArray {
  const { buffer, byteOffset, length } = bytes.byteOffset % size === 0
    ? bytes
    : new Uint8Array(bytes);
  return new (size === 4 ? Float32Array : Float64Array)(
    buffer as ArrayBuffer,
    byteOffset,
    length / size,
  );
}

/** Undoes a shuffle, which stores all first bytes of the values, then all second bytes, and so on. */
export function unshuffled(bytes: Uint8Array, size: number): Uint8Array {
  const count = Math.floor(bytes.length / size);
  const out = new Uint8Array(bytes.length);
  if (size % 4 === 0) {
    const words = new Uint32Array(out.buffer, 0, count * size / 4);
    const perValue = size / 4;
    for (let word = 0; word < perValue; word++) {
      for (let i = 0, at = 4 * word * count; i < count; i++, at++) {
        words[i * perValue + word] = bytes[at] | bytes[at + count] << 8 |
          bytes[at + 2 * count] << 16 | bytes[at + 3 * count] << 24;
      }
    }
  } else {
    for (let at = 0; at < count * size; at++) {
      out[at] = bytes[at % size * count + Math.floor(at / size)];
    }
  }
  out.set(bytes.subarray(count * size), count * size);
  return out;
}

/** Small structures lie together, so they are read a page at a time, and the last pages are kept. */
const PAGE = 16384;
const PAGES = 128;

/** The room for pages is used in turn, since a new array for each costs more than reading it. */
const rooms: { bytes: Uint8Array; forget?: () => void }[] = [];
let turn = 0;

/** The copies of small structures share an array of this size. */
const SLAB = 4 * PAGE;
let slab = new Uint8Array(0);
let slabUsed = 0;

let opened = 0;

export class RawFile {
  readonly size: number;
  /** Tells it from every other that this thread has opened. */
  readonly id: number = opened++;
  /** Tells it from other files, and from its own earlier states. */
  readonly stamp: string;
  readonly #descriptor: number;
  /** The kept pages, by their address. */
  readonly #pages = new Map<number, Uint8Array>();

  constructor(path: string) {
    try {
      this.#descriptor = openSync(path, "r");
    } catch (error) {
      throw fileError("read", path, error);
    }
    const { size, mtimeMs, ino } = fstatSync(this.#descriptor);
    this.size = size;
    this.stamp = `${ino} ${size} ${mtimeMs} ${path}`;
  }

  readInto(target: Uint8Array, address: number): Uint8Array {
    expect(address >= 0 && address + target.length <= this.size, TRUNCATED);
    for (let done = 0; done < target.length;) {
      const length = Math.min(2 ** 30, target.length - done);
      const count = readSync(this.#descriptor, target, done, length, address + done);
      expect(count > 0, TRUNCATED);
      done += count;
    }
    return target;
  }

  /** Bytes of their own, which the caller may change. */
  read(address: number, size: number): Bytes {
    expect(size >= 0 && address + size <= this.size, TRUNCATED);
    return new Bytes(this.readInto(new Uint8Array(size), address));
  }

  #pageAt(start: number): Uint8Array {
    const kept = this.#pages.get(start);
    if (kept) return kept;
    const room = rooms[turn++ % PAGES] ??= { bytes: new Uint8Array(PAGE) };
    room.forget?.();
    room.forget = undefined;
    this.readInto(room.bytes.subarray(0, Math.min(PAGE, this.size - start)), start);
    this.#pages.set(start, room.bytes);
    room.forget = () => this.#pages.delete(start);
    return room.bytes;
  }

  /** A small structure, through the kept pages. */
  at(address: number, size: number): Bytes {
    if (!(address >= 0 && size >= 0 && size <= PAGE && address + size <= this.size)) {
      return this.read(address, size);
    }
    if (slabUsed + size > slab.length) [slab, slabUsed] = [new Uint8Array(SLAB), 0];
    const first = slabUsed;
    slabUsed += size;
    for (let done = 0; done < size;) {
      const within = (address + done) % PAGE;
      const count = Math.min(size - done, PAGE - within);
      const page = this.#pageAt(address + done - within);
      slab.set(page.subarray(within, within + count), first + done);
      done += count;
    }
    return new Bytes(slab, first, size);
  }

  /** As `at` with no copy, for bytes that are done with before any file is read again. */
  glance(address: number, size: number): Bytes {
    const within = address % PAGE;
    const isInPage = address >= 0 && size > 0 && within + size <= PAGE &&
      address + size <= this.size;
    if (!isInPage) return this.at(address, size);
    return new Bytes(this.#pageAt(address - within), within, size);
  }

  close(): void {
    closeSync(this.#descriptor);
  }
}

/** Runs a parser, and names the file if its bytes do not fit. */
export function parsing<T>(path: string, parse: () => T): T {
  try {
    return parse();
  } catch (error) {
    if (error instanceof Malformed) throw new InputError(`Cannot read ${path}: ${error.message}`);
    throw (error as NodeJS.ErrnoException).syscall ? fileError("read", path, error) : error;
  }
}

/** The file is open only while it is used, so a run may have any number of them. */
export function withFile<T>(path: string, use: (file: RawFile) => T): T {
  const file = new RawFile(path);
  try {
    return parsing(path, () => use(file));
  } finally {
    file.close();
  }
}

/** For a number that was typed and then stored in single precision, the shortest decimal that gives it. */
export function typedValue(stored: number): number {
  for (let digits = 1; digits <= 9; digits++) {
    const value = Number(stored.toPrecision(digits));
    if (Math.fround(value) === stored) return value;
  }
  return stored;
}
