/** A piece of VTK's XML format whose arrays are inline base64, plain or in zlib's blocks. It is never loaded whole. */
import { Buffer } from "node:buffer";
import { inflateSync } from "node:zlib";
import { LRUCache } from "lru-cache";
import { cached } from "../../../core/math/memo.ts";
import { Bytes, expect, Malformed, type RawFile, TRUNCATED } from "../bytes.ts";

export interface InlineArray {
  type: string;
  bytes: number;
  /** Where its base64 begins, and the bytes that precede its own there. */
  at: number;
  skipped: number;
  /** For packed blocks: the size of one, and where each begins. */
  blocks?: { size: number; starts: number[] };
}

export interface Piece {
  points: number;
  cells: number;
  /** The arrays of one number, which are written as text. */
  numbers: Map<string, number>;
  arrays: Map<string, InlineArray>;
}

/** No more text than this lies between two arrays. */
const GAP = 1024;
const LARGEST_BLOCK = 2 ** 24;
const scratch = Buffer.alloc(2 ** 16);
const unpacked = new LRUCache<string, Uint8Array>({ max: 512 });

const charactersFor = (bytes: number): number => 4 * Math.ceil(bytes / 3);

function textAt(file: RawFile, at: number): string {
  expect(at < file.size, TRUNCATED);
  return Buffer.from(file.read(at, Math.min(GAP, file.size - at)).bytes).toString("latin1");
}

/** Bytes `first` … of the base64 stream that begins at an address. */
function decoded(file: RawFile, at: number, first: number, length: number): Uint8Array {
  const [before, characters] = [first % 3, charactersFor(length + first % 3)];
  expect(characters <= file.size, TRUNCATED);
  const text = characters <= scratch.length ? scratch : Buffer.alloc(characters);
  file.readInto(text.subarray(0, characters), at + 4 * Math.floor(first / 3));
  // The wanted bytes begin at 8, where numbers of any size may.
  const all = Buffer.from(new ArrayBuffer(10 + length));
  expect(
    all.write(text.toString("latin1", 0, characters), 8 - before, "base64") >= before + length,
  );
  return new Uint8Array(all.buffer, 8, length);
}

/** The array that begins at an address, and where its text ends. Every length is a 32-bit number. */
function arrayAt(
  file: RawFile,
  at: number,
  type: string,
  isPacked: boolean,
): [InlineArray, number] {
  const count = new Bytes(decoded(file, at, 0, 4)).uint(0, 4);
  if (!isPacked) return [{ type, bytes: count, at, skipped: 4 }, at + charactersFor(count + 4)];
  const head = new Bytes(decoded(file, at, 0, 12 + 4 * count));
  const [size, last] = [head.uint(4, 4), head.uint(8, 4)];
  expect(size > 0 && size <= LARGEST_BLOCK && last <= size);
  const starts = [0];
  for (let k = 0; k < count; k++) starts.push(starts[k] + head.uint(12 + 4 * k, 4));
  const begin = at + charactersFor(head.length);
  const bytes = count && (count - 1) * size + (last || size);
  return [
    { type, bytes, at: begin, skipped: 0, blocks: { size, starts } },
    begin + charactersFor(starts[count]),
  ];
}

/** With `headOnly` it stops at the first array that is no single number. */
export function readPiece(file: RawFile, { headOnly = false } = {}): Piece {
  const head = textAt(file, 0);
  const attribute = (text: string, name: string): string =>
    new RegExp(` ${name}="([^"]*)"`).exec(text)?.[1] ?? "";
  const [points, cells] = ["NumberOfPoints", "NumberOfCells"].map((name) =>
    Number(attribute(head, name))
  );
  expect(
    points > 0 && cells > 0,
    head.length < 200 ? TRUNCATED : "it does not begin as a piece of VTK does",
  );
  expect(attribute(head, "byte_order") === "LittleEndian", "it is not little-endian");
  const piece: Piece = { points, cells, numbers: new Map(), arrays: new Map() };
  for (let at = 0;;) {
    const text = textAt(file, at);
    const tag = /<DataArray( [^>]*)>\r?\n/.exec(text);
    if (!tag) {
      expect(text.includes("</VTKFile>"), text.length < GAP ? TRUNCATED : undefined);
      return piece;
    }
    at += tag.index + tag[0].length;
    const [name, format, type] = ["Name", "format", "type"].map((key) => attribute(tag[1], key));
    const [, number] = /^\s*(\S+)\s*<\/DataArray/.exec(textAt(file, at)) ?? [];
    if (format === "ascii" && number) piece.numbers.set(name, Number(number));
    else if (headOnly) return piece;
    else {
      expect(format === "binary", "its arrays are text, which loses their digits");
      const [array, end] = arrayAt(file, at, type, head.includes("vtkZLibDataCompressor"));
      expect(/^\s*</.test(textAt(file, end)), `the length of ${name} does not fit its text`);
      piece.arrays.set(name, array);
      at = end;
    }
  }
}

/** Some bytes of an array. */
export function bytesOf(
  file: RawFile,
  array: InlineArray,
  first: number,
  length: number,
): Uint8Array {
  const { at, skipped, blocks } = array;
  expect(first + length <= array.bytes);
  if (!blocks) return decoded(file, at, skipped + first, length);
  const { size, starts } = blocks;
  const out = new Uint8Array(length);
  for (let done = 0; done < length;) {
    const k = Math.floor((first + done) / size);
    const block = cached(unpacked, `${k} ${at} ${file.stamp}`, () => {
      const packed = decoded(file, at, starts[k], starts[k + 1] - starts[k]);
      try {
        return inflateSync(packed, { maxOutputLength: size, chunkSize: Math.max(64, size) });
      } catch {
        throw new Malformed("a compressed block is damaged");
      }
    });
    const part = block.subarray(first + done - k * size, first + length - k * size);
    expect(part.length > 0);
    out.set(part, done);
    done += part.length;
  }
  return out;
}
