/** The two indices of BP4: one entry for each array or attribute, with a set of items for each block. */
import { type Bytes, expect } from "../bytes.ts";
import { type Block, NUMBER_TYPES, numbersIn, type Store, type StoredArray } from "./store.ts";

/** BP4's numbers for the entries of `NUMBER_TYPES`, and for one text or a list of them. */
const TYPE_CODES = [0, 1, 2, 4, 50, 51, 52, 54, 5, 6];
const TEXT_CODES = [9, 12];

const TOO_LONG =
  "it contains a text above 64 kB, such as the run's parameters, which BP4 cannot store " +
  'and ADIOS2 cannot read back. Write BP5, as with CarpetX::openpmd_format = "ADIOS2_BP5"';

const TAG = {
  value: 0,
  min: 1,
  max: 2,
  offset: 3,
  dimensions: 4,
  address: 6,
  file: 7,
  step: 8,
  operator: 11,
  range: 12,
} as const;

interface IndexRecord {
  type: number;
  sets: Bytes;
}

/** What one set says. An attribute has only a `count` and a `value`. */
interface Items extends Block {
  shape: number[];
  step: number;
  value?: number[] | string[];
}

/** A length of two bytes and the text; it gives the place after it too. */
function textAt(bytes: Bytes, at: number): [string, number] {
  const length = bytes.uint(at, 2);
  return [bytes.from(at + 2, length).text(), at + 2 + length];
}

function entriesOf(index: Bytes): Map<string, IndexRecord> {
  const entries = new Map<string, IndexRecord>();
  for (let k = 0, at = 12; k < index.uint(0, 4); k++) {
    const entry = index.from(at + 4, index.uint(at, 4));
    const [name, end] = textAt(entry, textAt(entry, 4)[1]);
    entries.set(name, { type: entry.uint(end + 2, 1), sets: entry.from(end + 11) });
    at += 4 + entry.length;
  }
  return entries;
}

function itemsOf(set: Bytes, typeCode: number): Items {
  const items: Items = { start: [], count: [], shape: [], file: 0, address: NaN, step: 1 };
  const type = NUMBER_TYPES[TYPE_CODES.indexOf(typeCode)];
  for (let at = 0; at < set.length;) {
    const tag = set.uint(at++, 1);
    if (tag === TAG.step || tag === TAG.file) {
      items[tag === TAG.step ? "step" : "file"] = set.uint(at, 4);
      at += 4;
    } else if (tag === TAG.offset || tag === TAG.address) {
      if (tag === TAG.address) items.address = set.uint(at, 8);
      at += 8;
    } else if (tag === TAG.dimensions) {
      const rank = set.uint(at, 1);
      const first = at + 3;
      [items.count, items.shape, items.start] = [0, 8, 16].map((part) =>
        set.list(first, rank, 24, (place) => set.uint(place + part, 8))
      );
      at = first + 24 * rank;
    } else if (tag === TAG.value && type) {
      items.value = numbersIn(set, at, items.count[0] ?? 1, type);
      at += items.value.length * type.size;
    } else if (tag === TAG.value) {
      const texts: string[] = items.value = [];
      const count = typeCode === TEXT_CODES[0] ? 1 : items.count[0];
      while (texts.length < count) [texts[texts.length], at] = textAt(set, at);
      // The length of a longer text has wrapped around, and its remainder is still to come.
      expect(set.length - at < 2 ** 16, TOO_LONG);
    } else if (tag === TAG.operator) {
      const name = set.from(at + 1, set.uint(at, 1));
      expect(
        name.text() === "blosc",
        `its blocks are compressed with ${name.text()}, and only Blosc2 is supported`,
      );
      at += name.length + 2;
      at += 3 + 24 * set.uint(at, 1);
      items.packedBytes = set.uint(at + 10, 8);
      at += 2 + set.uint(at, 2);
    } else {
      const isRange = tag === TAG.range && set.uint(at, 2) === 1;
      expect(type && (isRange || tag === TAG.min || tag === TAG.max));
      at += isRange ? 2 + 2 * type.size : type.size;
    }
  }
  return items;
}

/** The number of sets that an entry states is wrong with several writers, so its length decides. */
function setsOf({ type, sets }: IndexRecord): Items[] {
  const all: Items[] = [];
  for (let at = 0; at < sets.length; at += 5 + sets.uint(at + 1, 4)) {
    all.push(itemsOf(sets.from(at + 5, sets.uint(at + 1, 4)), type));
  }
  expect(all.length > 0);
  return all;
}

export function bp4Store(arrayIndex: Bytes, attributeIndex: Bytes): Store {
  const arrays = entriesOf(arrayIndex);
  const attributes = entriesOf(attributeIndex);
  return {
    arrayNames: [...arrays.keys()],
    array(name): StoredArray | undefined {
      const entry = arrays.get(name);
      const type = NUMBER_TYPES[TYPE_CODES.indexOf(entry?.type ?? -1)];
      if (!entry || type?.kind !== "float") return entry && { shape: [], blocks: [] };
      const blocks = setsOf(entry);
      return { floatBytes: type.size, shape: blocks[0].shape, blocks };
    },
    attribute(name) {
      const entry = attributes.get(name);
      const isKnown = entry && [...TYPE_CODES, ...TEXT_CODES].includes(entry.type);
      return isKnown ? setsOf(entry)[0].value : undefined;
    },
  };
}
