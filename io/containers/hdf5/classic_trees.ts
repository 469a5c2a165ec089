/**
 * How objects are found in HDF5's original layout, as the HDF5 File Format Specification 3.0 gives it:
 * the superblock, object headers, and the sorted B-trees of a group's members and a dataset's chunks.
 */
import { Buffer } from "node:buffer";
import { firstWhere } from "../../../core/math/arrays.ts";
import { once } from "../../../core/math/memo.ts";
import { type Bytes, expect, type RawFile, TRUNCATED } from "../bytes.ts";

/** The address of the root group, from a superblock of version 0 or 1 with 8-byte addresses. */
export function rootAddress(file: RawFile): number {
  const block = file.at(0, 100);
  const version = block.uint(8, 1);
  const rest = 24 + 4 * version;
  expect(block.text(1).startsWith("HDF") && version <= 1 && block.uint(13, 2) === 0x0808);
  expect(block.uint(rest, 8) === 0);
  expect(block.uint(rest + 16, 8) <= file.size, TRUNCATED);
  return block.uint(rest + 40, 8);
}

export const MESSAGE = {
  space: 1,
  type: 3,
  fill: 5,
  layout: 8,
  filters: 11,
  attribute: 12,
  more: 16,
  group: 17,
} as const;
const KNOWN = new Set<number>(Object.values(MESSAGE));
/** Empty space, the older copy of the fill value, comments and times of change. */
const IGNORED = new Set([0, 4, 13, 14, 18]);

export interface Message {
  type: number;
  data: Bytes;
}

/** The messages of an object header of version 1. */
export function messagesAt(file: RawFile, address: number): Message[] {
  const head = file.glance(address, 16);
  expect(head.uint(0, 1) === 1);
  let left = head.uint(2, 2);
  const blocks = [file.at(address + 16, head.uint(8, 4))];
  const messages: Message[] = [];
  for (const block of blocks) {
    for (let at = 0; at + 8 <= block.length && left > 0; at += 8 + block.uint(at + 2, 2), left--) {
      const type = block.uint(at, 2);
      const isShared = block.uint(at + 4, 1) & 2;
      if (IGNORED.has(type)) continue;
      const data = block.from(at + 8, block.uint(at + 2, 2));
      expect(!isShared && KNOWN.has(type) && blocks.length < 1000);
      if (type === MESSAGE.more) blocks.push(file.at(data.uint(0, 8), data.uint(8, 8)));
      else messages.push({ type, data });
    }
  }
  return messages;
}

/** A node of a B-tree of version 1. Child k lies between the keys k and k + 1. */
interface Node {
  level: number;
  count: number;
  key(k: number): Bytes;
  child(k: number): number;
}

function nodeAt(file: RawFile, address: number, keySize: number, above = 64): Node {
  const head = file.glance(address, 24);
  const level = head.uint(5, 1);
  const count = head.uint(6, 2);
  expect(head.uint(0, 4) === 0x45455254 && level < above); // "TREE"
  const stride = keySize + 8;
  const body = file.at(address + 24, count * stride + keySize);
  return {
    level,
    count,
    key: (k) => body.from(k * stride, keySize),
    child: (k) => body.uint(k * stride + keySize, 8),
  };
}

export interface Chunk {
  address: number;
  storedBytes: number;
  /** Bit k is set where filter k was skipped. */
  skipped: number;
}

/** The chunk that begins at `corner`; undefined if it was never written. */
export function chunkAt(file: RawFile, tree: number, corner: readonly number[]): Chunk | undefined {
  const order = (key: Bytes): number =>
    corner.reduce((sign, index, i) => sign || key.uint(8 + 8 * i, 8) - index, 0);
  const keySize = 16 + 8 * corner.length;
  for (let node = nodeAt(file, tree, keySize);;) {
    const k = firstWhere(node.count, (place) => order(node.key(place)) > 0) - 1;
    if (k < 0) return undefined;
    if (node.level > 0) {
      node = nodeAt(file, node.child(k), keySize, node.level);
      continue;
    }
    const key = node.key(k);
    if (order(key) !== 0) return undefined;
    return { address: node.child(k), storedBytes: key.uint(0, 4), skipped: key.uint(4, 4) };
  }
}

/** Nearly every name is shorter than this. */
const SHORT_NAME = 80;
/** Up to so many bytes of names, listing a group once costs less than searching it for each member. */
const FEW_NAMES = 512;

/** The members of a group. A search reads only the nodes on its way, however many members there are. */
export class SymbolTable {
  readonly #file: RawFile;
  readonly #tree: number;
  readonly #heap: { address: number; size: number };
  readonly #all = once(() => {
    const addresses = new Map<string, number>();
    this.visitFrom("", (name, address) => addresses.set(name, address).size > 0);
    return addresses;
  });

  constructor(file: RawFile, message: Bytes) {
    const heap = file.at(message.uint(8, 8), 32);
    this.#file = file;
    this.#tree = message.uint(0, 8);
    this.#heap = { address: heap.uint(24, 8), size: heap.uint(8, 8) };
  }

  #name(offset: number): string {
    const { address, size } = this.#heap;
    const upTo = (most: number): string =>
      this.#file.glance(address + offset, Math.min(most, size - offset)).text();
    const name = upTo(SHORT_NAME);
    return name.length < SHORT_NAME && /^[ -~]*$/.test(name) ? name : upTo(4096);
  }

  #isBefore(offset: number, text: Uint8Array): boolean {
    const { address, size } = this.#heap;
    return this.#file.glance(address + offset, Math.min(text.length, size - offset)).isBefore(
      0,
      text,
    );
  }

  /** The members whose names do not come before `start`, in order, until `visit` returns false. */
  visitFrom(start: string, visit: (name: string, address: number) => boolean): void {
    const startBytes = Buffer.from(start);
    let last = "";
    const visitLeaf = (address: number): boolean => {
      const head = this.#file.glance(address, 8);
      const count = head.uint(6, 2);
      expect(head.uint(0, 4) === 0x444f4e53 && count > 0); // "SNOD"
      const entries = this.#file.at(address + 8, 40 * count);
      const offsetOf = (k: number): number => entries.uint(40 * k, 8);
      const reaches = (k: number): boolean => !this.#isBefore(offsetOf(k), startBytes);
      for (let k = last ? 0 : firstWhere(count, reaches); k < count; k++) {
        const name = this.#name(offsetOf(k));
        const isSoftLink = entries.uint(40 * k + 16, 4) > 1;
        expect(name > last && !isSoftLink);
        if (!visit(last = name, entries.uint(40 * k + 8, 8))) return false;
      }
      expect(last);
      return true;
    };
    const visitNode = (node: Node, isRoot = false): boolean => {
      const reaches = (k: number): boolean =>
        !this.#isBefore(node.key(k + 1).uint(0, 8), startBytes);
      const first = last ? 0 : firstWhere(node.count, reaches);
      expect(first < node.count || isRoot);
      for (let k = first; k < node.count; k++) {
        const goesOn = node.level === 0
          ? visitLeaf(node.child(k))
          : visitNode(nodeAt(this.#file, node.child(k), 8, node.level));
        if (!goesOn) return false;
      }
      return true;
    };
    visitNode(nodeAt(this.#file, this.#tree, 8), true);
  }

  addressOf(name: string): number | undefined {
    if (this.#heap.size <= FEW_NAMES) return this.#all().get(name);
    let found: number | undefined;
    this.visitFrom(name, (first, address) => {
      if (first === name) found = address;
      return false;
    });
    return found;
  }
}
