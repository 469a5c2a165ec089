/** The records of BP5: C structures with pointers, which `mmd.0` describes. Fields are decoded on demand. */
import { type Bytes, expect } from "../bytes.ts";

interface Field {
  /** `integer`, `string`, a structure's name, or one of those as `T[countField]`. */
  type: string;
  /** Of one element. */
  size: number;
  at: number;
}

interface Structure {
  name: string;
  fields: Map<string, Field>;
}

/** The structures of each description, by its ID. The first is that of the record itself. */
export type Formats = Map<string, Structure[]>;

const ID_LENGTH = 12;

function structuresOf(description: Bytes): Structure[] {
  const structures: Structure[] = [];
  for (let at = 8; structures.length <= description.uint(4, 1);) {
    // The length is big-endian, and in two parts.
    const length = [24, 25, 0, 1].reduce((sum, i) => 256 * sum + description.uint(at + i, 1), 0);
    const bytes = description.from(at, length);
    expect(bytes.uint(16, 1) === 8, "it was written with pointers that are not 64 bits wide");
    const fields = bytes.list(bytes.uint(17, 1), bytes.uint(8, 4), 16, (place): [string, Field] => {
      const [name, type, size, position] = [0, 4, 8, 12].map((i) => bytes.uint(place + i, 4));
      return [bytes.text(name), { type: bytes.text(type), size, at: position }];
    });
    structures.push({ name: bytes.text(bytes.uint(4, 4)), fields: new Map(fields) });
    at += length;
  }
  return structures;
}

export function readFormats(bytes: Bytes): Formats {
  const formats: Formats = new Map();
  for (let at = 0; at < bytes.length;) {
    const id = bytes.from(at + 16, bytes.uint(at, 8));
    const description = bytes.from(at + 16 + id.length, bytes.uint(at + 8, 8));
    formats.set(String(id.bytes), structuresOf(description));
    at += 16 + id.length + description.length;
  }
  return formats;
}

/** One value of a structure. A pointer counts from the start of the record's body. */
export class Value {
  readonly structure: Structure;
  readonly #known: readonly Structure[];
  readonly #body: Bytes;
  readonly #at: number;

  constructor(known: readonly Structure[], name: string, body: Bytes, at: number) {
    const structure = known.find((candidate) => candidate.name === name);
    expect(structure);
    this.structure = structure;
    this.#known = known;
    this.#body = body;
    this.#at = at;
  }

  /** The value that a record begins with. */
  static of(record: Bytes, formats: Formats): Value {
    const known = formats.get(String(record.from(0, ID_LENGTH).bytes));
    expect(known, "a record has no description in mmd.0");
    return new Value(known, known[0].name, record.from(24), 0);
  }

  /** The elements of a field, each decoded from its place; there is one unless the field is a list. */
  #elements<T>(name: string, decode: (at: number, size: number, type: string) => T): T[] {
    const { elements, count, size, type } = this.#locate(name);
    return this.#body.list(elements, count, size, (at) => decode(at, size, type));
  }

  #locate(name: string): Omit<Field, "at"> & { elements: number; count: number } {
    const field = this.structure.fields.get(name);
    expect(field);
    const [type, counter] = field.type.split(/[[\]]/);
    const at = this.#at + field.at;
    const { size } = field;
    if (counter === undefined) return { type, size, elements: at, count: 1 };
    const place = this.structure.fields.get(counter);
    expect(place && place.size <= 8);
    const count = this.#body.uint(this.#at + place.at, place.size);
    return { type, size, elements: this.#body.uint(at, 8), count };
  }

  integers(name: string): number[] {
    return this.#elements(name, (at, size) => this.#body.uint(at, Math.min(8, size)));
  }

  texts(name: string): string[] {
    return this.#elements(name, (at) => this.#body.text(this.#body.uint(at, 8)));
  }

  values(name: string): Value[] {
    return this.#elements(name, (at, _, type) => new Value(this.#known, type, this.#body, at));
  }

  raw(name: string): Bytes {
    const { elements, count, size } = this.#locate(name);
    return this.#body.from(elements, count * size);
  }
}
