/**
 * Reads files in HDF5's original layout, which the codes and h5py write, without the library: loading
 * that takes longer than a whole analysis. At anything that it does not know it throws `Malformed`,
 * and the library takes over, if `isClassic` has had it loaded. A test holds the two equal.
 */
import { LRUCache } from "lru-cache";
import { cached } from "../../../core/math/memo.ts";
import { type Bytes, expect, Malformed, RawFile, TRUNCATED } from "../bytes.ts";
import { ClassicDataset } from "./classic_dataset.ts";
import { MESSAGE, type Message, messagesAt, rootAddress, SymbolTable } from "./classic_trees.ts";
import { attributeValue, isNamed } from "./classic_values.ts";
import { type Hdf5File, textOf } from "./file.ts";

/**
 * Where the objects lie that were listed at the root of each file. A search by name costs several times
 * the reading of a small dataset, and a run has more files than can stay open.
 */
const listed = new LRUCache<string, { addresses: Map<string, number> }>({
  maxSize: 2 ** 17,
  sizeCalculation: ({ addresses }) => 1 + addresses.size,
});

/** A group or a dataset. Its parts are decoded when they are first asked for. */
class ClassicObject {
  readonly members?: SymbolTable;
  readonly #file: RawFile;
  readonly #messages: Message[];
  #dataset?: ClassicDataset;

  constructor(file: RawFile, address: number) {
    this.#file = file;
    this.#messages = messagesAt(file, address);
    const table = this.#message(MESSAGE.group);
    this.members = table && new SymbolTable(file, table);
  }

  #message(wanted: number): Bytes | undefined {
    return this.#messages.find(({ type }) => type === wanted)?.data;
  }

  attribute(name: string): ReturnType<Hdf5File["attribute"]> {
    const wanted = ({ type, data }: Message): boolean =>
      type === MESSAGE.attribute && isNamed(data, name);
    const message = this.#messages.find(wanted)?.data;
    return message && attributeValue(this.#file, message);
  }

  requireKnownAttributes(): void {
    for (const { type, data } of this.#messages) {
      if (type === MESSAGE.attribute && !isNamed(data, "")) attributeValue(this.#file, data);
    }
  }

  get dataset(): ClassicDataset {
    return this.#dataset ??= new ClassicDataset(this.#file, (type) => this.#message(type));
  }
}

/** A writer stores all its objects alike, so the first few of each group show how. */
const PROBED = { inGroup: 16, inAll: 40 };

/** Whether this reader knows the layout of a file's objects, the types of their attributes, and their filters. */
export function isClassic(file: RawFile, left = PROBED.inAll): boolean {
  const isKnown = (address: number): boolean => {
    const object = new ClassicObject(file, address);
    if (!object.members) return object.dataset.hasKnownFilters;
    object.requireKnownAttributes();
    const addresses: number[] = [];
    object.members.visitFrom(
      "",
      (_, member) => addresses.push(member) < Math.min(left, PROBED.inGroup),
    );
    return addresses.every((member) => left-- <= 0 || isKnown(member));
  };
  try {
    return isKnown(rootAddress(file));
  } catch (error) {
    if (!(error instanceof Malformed)) throw error;
    // The library loses a descriptor with each file that it fails on, and a killed job leaves many.
    return error.message === TRUNCATED;
  }
}

export function openClassic(filename: string): Hdf5File {
  const file = new RawFile(filename);
  const addresses = listed.get(file.stamp)?.addresses ?? new Map<string, number>();
  const addressOf = (path: string): number | undefined => {
    const [, parent = "", name] = /^(?:(.*)\/)?([^/]+)\/*$/.exec(path) ?? [];
    return name ? find(parent)?.members?.addressOf(name) : rootAddress(file);
  };
  const recent = new LRUCache<string, ClassicObject>({ max: 32 });
  const find = (path: string): ClassicObject | undefined => {
    const known = recent.get(path);
    const address = known ? undefined : addresses.get(path) ?? addressOf(path);
    return address === undefined
      ? known
      : cached(recent, path, () => new ClassicObject(file, address));
  };
  const dataset = (path: string): ClassicDataset => {
    const found = find(path);
    expect(found);
    return found.dataset;
  };
  return {
    members(path, { from = "", prefix = "", most = Infinity } = {}) {
      const table = find(path)?.members;
      const names: string[] = [];
      table?.visitFrom(from > prefix ? from : prefix, (name, address) => {
        if (!name.startsWith(prefix)) return false;
        if (path === "/") addresses.set(name, address);
        return names.push(name) < most;
      });
      listed.set(file.stamp, { addresses });
      return table && names;
    },
    attribute: (path, name) => find(path)?.attribute(name),
    info: (path) => dataset(path).info,
    read: (path, ranges, allowsFill) => dataset(path).read(ranges, allowsFill),
    numbers(path) {
      const values = dataset(path).whole();
      expect(typeof values !== "string");
      return values;
    },
    text: (path) => textOf(dataset(path).whole()),
    close: () => file.close(),
  };
}
