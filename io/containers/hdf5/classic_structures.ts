/** The structures of HDF5's original file layout, as the HDF5 File Format Specification 3.0 gives them. */
import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { range } from "../../../core/math/arrays.ts";
import type { AttributeValue } from "./file.ts";

/** The file uses something that only the library reads. */
export class NotClassic extends Error {}

function expect(condition: boolean): void {
  if (!condition) throw new NotClassic();
}

/** A stretch of the file, with little-endian numbers. */
export class Bytes {
  readonly bytes: Uint8Array;

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
  }

  /** An unsigned number of `size` bytes. */
  uint(at: number, size: number): number {
    expect(at + size <= this.bytes.length);
    let value = 0;
    for (let i = size - 1; i >= 0; i--) value = 256 * value + this.bytes[at + i];
    return value;
  }

  from(at: number, size: number = this.bytes.length - at): Bytes {
    expect(at + size <= this.bytes.length);
    return new Bytes(this.bytes.subarray(at, at + size));
  }

  /** The text up to the next zero. */
  text(at = 0): string {
    const end = this.bytes.indexOf(0, at);
    return DECODER.decode(this.bytes.subarray(at, end < 0 ? undefined : end));
  }
}

const DECODER = new TextDecoder();
/** Small structures lie together, so they are read a window at a time. */
const WINDOW = 8192;

export class RawFile {
  readonly size: number;
  readonly #descriptor: number;
  #window = { start: 0, bytes: new Bytes(new Uint8Array(0)) };

  constructor(path: string) {
    this.#descriptor = openSync(path, "r");
    this.size = fstatSync(this.#descriptor).size;
  }

  readInto(target: Uint8Array, address: number): Uint8Array {
    for (let done = 0; done < target.length;) {
      const count = readSync(
        this.#descriptor,
        target,
        done,
        Math.min(2 ** 30, target.length - done),
        address + done,
      );
      if (count === 0) throw new Error("truncated file");
      done += count;
    }
    return target;
  }

  at(address: number, size: number): Bytes {
    expect(address + size <= this.size);
    const { start, bytes } = this.#window;
    if (address >= start && address + size <= start + bytes.bytes.length) {
      return bytes.from(address - start, size);
    }
    const length = Math.min(Math.max(size, WINDOW), this.size - address);
    this.#window = {
      start: address,
      bytes: new Bytes(this.readInto(new Uint8Array(length), address)),
    };
    return this.#window.bytes.from(0, size);
  }

  close(): void {
    closeSync(this.#descriptor);
  }
}

/** The address of the root group, from a superblock of version 0 or 1 with 8-byte addresses. */
export function rootAddress(file: RawFile): number {
  const block = file.at(0, 100), version = block.uint(8, 1), rest = 24 + 4 * version;
  expect(block.text(1).startsWith("HDF") && version <= 1 && block.uint(13, 2) === 0x0808);
  expect(block.uint(rest, 8) === 0 && block.uint(rest + 16, 8) <= file.size);
  return block.uint(rest + 40, 8);
}

export const MESSAGE = {
  space: 1,
  type: 3,
  layout: 8,
  filters: 11,
  attribute: 12,
  more: 16,
  group: 17,
} as const;
/** Empty space, fill values, comments and times of change. */
const IGNORED = [0, 4, 5, 13, 14, 18];

/** The messages of an object header of version 1. */
export function messagesAt(file: RawFile, address: number): { type: number; data: Bytes }[] {
  const head = file.at(address, 16),
    blocks = [file.at(address + 16, head.uint(8, 4))],
    messages = [];
  expect(head.uint(0, 1) === 1);
  for (const block of blocks) {
    for (let at = 0; at + 8 <= block.bytes.length; at += 8 + block.uint(at + 2, 2)) {
      const type = block.uint(at, 2),
        data = block.from(at + 8, block.uint(at + 2, 2)),
        shared = block.uint(at + 4, 1) & 2;
      if (IGNORED.includes(type)) continue;
      expect(
        !shared && Object.values<number>(MESSAGE).includes(type) &&
          blocks.length <= head.uint(2, 2),
      );
      if (type === MESSAGE.more) blocks.push(file.at(data.uint(0, 8), data.uint(8, 8)));
      else messages.push({ type, data });
    }
  }
  return messages;
}

/** The leaves of a B-tree of version 1, each with its key. */
export function leavesOf(
  file: RawFile,
  address: number,
  keySize: number,
  above = 64,
): { key: Bytes; address: number }[] {
  const head = file.at(address, 24),
    level = head.uint(5, 1),
    count = head.uint(6, 2),
    stride = keySize + 8;
  expect(head.from(0, 4).text() === "TREE" && level < above);
  const body = file.at(address + 24, count * stride);
  return Array.from(
    { length: count },
    (_, i) => ({
      key: body.from(i * stride, keySize),
      address: body.uint(i * stride + keySize, 8),
    }),
  )
    .flatMap((child) => level > 0 ? leavesOf(file, child.address, keySize, level) : [child]);
}

/** The address of each member of a group, from its symbol table. */
export function membersOf(file: RawFile, table: Bytes): Map<string, number> {
  const heap = file.at(table.uint(8, 8), 32), names = file.at(heap.uint(24, 8), heap.uint(8, 8));
  const members = new Map<string, number>();
  for (const { address } of leavesOf(file, table.uint(0, 8), 8)) {
    const head = file.at(address, 8), entries = file.at(address + 8, 40 * head.uint(6, 2));
    expect(head.from(0, 4).text() === "SNOD");
    for (let at = 0; at < entries.bytes.length; at += 40) {
      expect(entries.uint(at + 16, 4) < 2); // no soft link
      members.set(names.text(entries.uint(at, 8)), entries.uint(at + 8, 8));
    }
  }
  return members;
}

export function shapeOf(space: Bytes): number[] {
  expect(space.uint(0, 1) === 1);
  return Array.from({ length: space.uint(1, 1) }, (_, i) => space.uint(8 + 8 * i, 8));
}

export interface ValueType {
  kind: "signed" | "unsigned" | "float" | "string" | "record";
  size: number;
  /** The members of a record, each with its place. */
  members?: { at: number; type: ValueType }[];
}

/** A record of plain numbers. Version 1 of the type gives each member dimensions too. */
function recordOf(type: Bytes): ValueType {
  const version = type.uint(0, 1) >> 4, members = [];
  expect(version <= 2);
  for (let at = 8; members.length < type.uint(1, 2);) {
    at += (type.bytes.indexOf(0, at) - at + 8) & ~7; // the name
    const place = type.uint(at, 4);
    expect(version === 2 || type.uint(at + 4, 1) === 0);
    at += version === 1 ? 32 : 4;
    expect((type.uint(at, 1) & 15) <= 1);
    const member = typeOf(type.from(at));
    members.push({ at: place, type: member });
    at += member.kind === "float" ? 20 : 12;
  }
  return { kind: "record", size: type.uint(4, 4), members };
}

/** Little-endian integers and IEEE numbers, records of them, and strings of fixed length. */
export function typeOf(type: Bytes): ValueType {
  const group = type.uint(0, 1) & 15, flags = type.uint(1, 1), size = type.uint(4, 4);
  if (group === 6) return recordOf(type);
  if (group === 3) return { kind: "string", size };
  expect(
    group <= 1 && (flags & 1) === 0 && type.uint(10, 2) === 8 * size &&
      (group === 0 || size === 4 || size === 8),
  );
  return { kind: group === 1 ? "float" : flags & 8 ? "signed" : "unsigned", size };
}

export function valueOf(
  { kind, size, members }: ValueType,
  count: number,
  data: Bytes,
): AttributeValue {
  if (members) {
    return range(0, count - 1).flatMap((i) =>
      members.flatMap(({ at, type }) => valueOf(type, 1, data.from(i * size + at)) as number[])
    );
  }
  const { buffer, byteOffset } = data.from(0, count * size).bytes,
    view = new DataView(buffer, byteOffset);
  const values = Array.from({ length: count }, (_, i) => {
    if (kind === "string") return data.from(i * size, size).text();
    if (kind === "float") {
      return size === 8 ? view.getFloat64(8 * i, true) : view.getFloat32(4 * i, true);
    }
    if (size === 8) return Number(view.getBigInt64(8 * i, true));
    const value = data.uint(i * size, size);
    return kind === "signed" && value >= 2 ** (8 * size - 1) ? value - 2 ** (8 * size) : value;
  });
  return kind === "string" ? values.join(",") : values as number[];
}

/** The name of an attribute, and a function that decodes its value. */
export function attributeOf(message: Bytes): [string, () => AttributeValue] {
  expect(message.uint(0, 1) === 1);
  const [name, type, space] = [2, 4, 6].map((at) => (message.uint(at, 2) + 7) & ~7);
  const valueType = typeOf(message.from(8 + name)), shape = shapeOf(message.from(8 + name + type));
  return [
    message.text(8),
    () =>
      valueOf(valueType, shape.reduce((a, b) => a * b, 1), message.from(8 + name + type + space)),
  ];
}

export const FILTER = { deflate: 1, shuffle: 2, checksum: 3 } as const;

/** The filters of a dataset, in the order in which they were applied. */
export function filtersOf(message: Bytes): number[] {
  expect(message.uint(0, 1) === 1);
  const filters: number[] = [];
  for (let at = 8; filters.length < message.uint(1, 1);) {
    filters.push(message.uint(at, 2));
    at += 8 + message.uint(at + 2, 2) + 8 * Math.ceil(message.uint(at + 6, 2) / 2);
  }
  // Deflate's own checksum stands in for Fletcher's.
  expect(
    filters.every((id) => id >= 1 && id <= 3) &&
      (filters.includes(FILTER.deflate) || !filters.includes(FILTER.checksum)),
  );
  return filters;
}

/** Where a dataset's values begin; or, with the shape of its chunks, where their B-tree does. */
export function layoutOf(file: RawFile, message: Bytes): { address: number; chunk?: number[] } {
  const kind = message.uint(1, 1), address = message.uint(kind === 2 ? 3 : 2, 8);
  expect(message.uint(0, 1) === 3 && (kind === 1 || kind === 2) && address < file.size);
  if (kind === 1) return { address };
  return {
    address,
    chunk: Array.from({ length: message.uint(2, 1) - 1 }, (_, i) => message.uint(11 + 4 * i, 4)),
  };
}
