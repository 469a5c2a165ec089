/** A step of BP5: for each writing process, one record of its arrays and one of its attributes. */
import { cached, memoize } from "../../../core/math/memo.ts";
import { type Bytes, expect } from "../bytes.ts";
import { type Formats, Value } from "./bp5_records.ts";
import { type Block, NUMBER_TYPES, numbersIn, type Store, type StoredArray } from "./store.ts";

/** A writer's data lie in one file, in segments of (address, length) and a last, open one. */
interface Writer {
  file: number;
  segments: number[];
}

export interface Step {
  /** Where its records lie in `md.0`. */
  address: number;
  length: number;
  writers: Writer[];
}

/** The first step of an index, if it has one. */
export function bp5Step(index: Bytes): Step | undefined {
  let files: number[] = [];
  for (let at = 64; at + 9 <= index.length && at + 9 + index.uint(at + 1, 8) <= index.length;) {
    const letter = String.fromCharCode(index.uint(at, 1));
    const length = index.uint(at + 1, 8);
    const [first, second, flushes, ...rest] = numbersIn(
      index,
      at + 9,
      length >>> 3,
      NUMBER_TYPES[7],
    );
    at += 9 + length;
    if (letter === "w") files = rest.slice(0, first);
    if (letter !== "s") continue;
    const each = 2 * flushes + 1;
    expect(files.length > 0 && rest.length === files.length * each);
    const writers = files.map((file, k) => ({
      file,
      segments: rest.slice(k * each, (k + 1) * each),
    }));
    return { address: first, length: second, writers };
  }
  return undefined;
}

function addressOf({ segments }: Writer, offset: number): number {
  let k = 0;
  for (; k + 1 < segments.length && offset >= segments[k + 1]; k += 2) offset -= segments[k + 1];
  return segments[k] + offset;
}

/** A record's field for an array is called `BPG_<bytes>_<type>_<name>`. Each has its bit in `BitField`. */
const arrayFields = memoize(({ fields }: Value["structure"]) =>
  new Map(
    [...fields.keys()].slice(3).flatMap((field, bit) => {
      const [, type, name] = /^BPG_\d+_(\d+)_(.*)$/.exec(field) ?? [];
      return name ? [[name, { field, bit, type: NUMBER_TYPES[Number(type) - 1] }] as const] : [];
    }),
  )
);

function blocksOf(record: Value, writer: Writer, name: string): StoredArray | undefined {
  const found = arrayFields(record.structure).get(name);
  const bits = record.raw("BitField").bytes;
  if (!found || !(bits[found.bit >> 3] >> (found.bit & 7) & 1)) return undefined;
  const [array] = record.values(found.field);
  expect(array);
  const [shape, counts, starts, offsets] = ["Shape", "Count", "Offset", "DataBlockLocation"].map((
    key,
  ) => array.integers(key));
  const sizes = array.structure.fields.has("DataBlockSize") ? array.integers("DataBlockSize") : [];
  const part = (list: number[], k: number): number[] =>
    list.slice(k * shape.length, (k + 1) * shape.length);
  const blocks = offsets.map((offset, k): Block => ({
    start: part(starts, k),
    count: part(counts, k),
    file: writer.file,
    address: addressOf(writer, offset),
    packedBytes: sizes[k],
  }));
  return { floatBytes: found.type?.kind === "float" ? found.type.size : undefined, shape, blocks };
}

/** The first letter of a name is 48 plus the type, and 18 more for a list. */
function attributesOf(record: Value): Map<string, () => ReturnType<Store["attribute"]>> {
  expect(
    record.structure.name === "GenericAttributes",
    "its attributes are in an older encoding than that of ADIOS2 2.9",
  );
  const attributes = new Map<string, () => ReturnType<Store["attribute"]>>();
  for (const value of record.values("PrimAttrs")) {
    const [name = ""] = value.texts("name");
    const type = NUMBER_TYPES[(name.charCodeAt(0) - 48) % 18 - 1];
    attributes.set(name.slice(1), () => {
      const bytes = value.raw("Values");
      return type && numbersIn(bytes, 0, Math.floor(bytes.length / type.size), type);
    });
  }
  for (const value of record.values("StrAttrs")) {
    attributes.set(String(value.texts("name")).slice(1), () => value.texts("Values"));
  }
  return attributes;
}

export function bp5Store(metadata: Bytes, { writers }: Step, formats: Formats): Store {
  let at = 8 + 16 * writers.length;
  const records = numbersIn(metadata, 8, 2 * writers.length, NUMBER_TYPES[7]).map((length) => {
    const record = metadata.from(at, length);
    at += length;
    return length > 0 ? Value.of(record, formats) : undefined;
  });
  const arrayRecords = records.slice(0, writers.length);
  const structures = new Set(arrayRecords.flatMap((record) => record?.structure ?? []));
  const decoded = new Map<Value, ReturnType<typeof attributesOf>>();
  return {
    arrayNames: [...new Set([...structures].flatMap((one) => [...arrayFields(one).keys()]))],
    array(name) {
      const parts = arrayRecords.flatMap((record, k) =>
        (record && blocksOf(record, writers[k], name)) ?? []
      );
      return parts.length > 0
        ? { ...parts[0], blocks: parts.flatMap(({ blocks }) => blocks) }
        : undefined;
    },
    attribute(name) {
      // The first writer has nearly all of them, so the others' records are seldom decoded.
      for (const record of records.slice(writers.length)) {
        const value = record && cached(decoded, record, () => attributesOf(record)).get(name);
        if (value) return value();
      }
      return undefined;
    },
  };
}
