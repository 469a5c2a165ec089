/** The types, shapes and attributes of HDF5's original layout. */
import { Bytes, expect, type RawFile } from "../bytes.ts";
import type { AttributeValue } from "./file.ts";

export function shapeOf(space: Bytes): number[] {
  expect(space.uint(0, 1) === 1);
  return space.list(8, space.uint(1, 1), 8, (at) => space.uint(at, 8));
}

export function countOf(shape: readonly number[]): number {
  return shape.reduce((a, b) => a * b, 1);
}

export interface ValueType {
  /** A `string` has a fixed length, and a `heapString` lies in the global heap. */
  kind: "int" | "uint" | "float" | "string" | "heapString" | "record";
  size: number;
  isBigEndian?: boolean;
  /** The members of a record, each with its place. */
  members?: { at: number; type: ValueType }[];
}

/** A record of plain numbers. Version 1 of the type gives each member dimensions too. */
function recordOf(type: Bytes): ValueType {
  const version = type.uint(0, 1) >> 4;
  const members = [];
  expect(version <= 2);
  for (let at = 8; members.length < type.uint(1, 2);) {
    at += (type.from(at).bytes.indexOf(0) + 8) & ~7; // the name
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

/** Integers and IEEE numbers, records of them, and strings. */
export function typeOf(type: Bytes): ValueType {
  const group = type.uint(0, 1) & 15;
  const flags = type.uint(1, 1);
  const size = type.uint(4, 4);
  if (group === 6) return recordOf(type);
  if (group === 3) return { kind: "string", size };
  if (group === 9 && (flags & 15) === 1 && size === 16) return { kind: "heapString", size };
  expect(
    group <= 1 && type.uint(10, 2) === 8 * size &&
      (group === 0 ? [1, 2, 4, 8] : [4, 8]).includes(size),
  );
  const kind = group === 1 ? "float" : flags & 8 ? "int" : "uint";
  return { kind, size, isBigEndian: (flags & 1) === 1 };
}

/** `reference` holds the length, the address of a collection, and the index in it. */
function heapString(file: RawFile, reference: Bytes): string {
  const length = reference.uint(0, 4);
  const address = reference.uint(4, 8);
  if (length === 0) return "";
  const collection = file.at(address, file.at(address, 16).uint(8, 8));
  expect(collection.from(0, 4).text() === "GCOL");
  let at = 16;
  while (collection.uint(at, 2) !== reference.uint(12, 4)) {
    at += 16 + 8 * Math.ceil(collection.uint(at + 8, 8) / 8);
  }
  return collection.from(at + 16, length).text();
}

export function valueOf(
  file: RawFile,
  type: ValueType,
  count: number,
  data: Bytes,
): AttributeValue {
  const { kind, size, members = [], isBigEndian } = type;
  if (kind === "float" && !isBigEndian) {
    return data.list(0, count, size, (at) => data.float(at, size));
  }
  const items = data.list(0, count, size, (at) => data.from(at, size));
  if (kind === "string") return items.map((item) => item.text()).join(",");
  if (kind === "heapString") return items.map((item) => heapString(file, item)).join(",");
  if (kind !== "record") {
    return items.map((item) =>
      (isBigEndian ? new Bytes(item.bytes.toReversed()) : item)[kind](0, size)
    );
  }
  return items.flatMap((item) =>
    members.flatMap((member) => valueOf(file, member.type, 1, item.from(member.at)) as number[])
  );
}

/** Whether an attribute has a name. Nearly all others are told by their first letter. */
export function isNamed(message: Bytes, name: string): boolean {
  expect(message.uint(0, 1) === 1);
  const first = message.uint(8, 1);
  return (first >= 128 || first === name.charCodeAt(0)) && message.text(8) === name;
}

export function attributeValue(file: RawFile, message: Bytes): AttributeValue {
  const padded = (at: number): number => (message.uint(at, 2) + 7) & ~7;
  const type = 8 + padded(2);
  const space = type + padded(4);
  const count = countOf(shapeOf(message.from(space)));
  return valueOf(file, typeOf(message.from(type)), count, message.from(space + padded(6)));
}
