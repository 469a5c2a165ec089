/**
 * Reads files in HDF5's original layout, which the codes and h5py write, without the library: loading
 * that takes longer than a whole analysis. At anything that it does not know it throws `Malformed`,
 * and the library takes over. A test holds the two equal.
 */
import { sharedCache } from "../../../core/math/memo.ts";
import { type Bytes, expect, RawFile } from "../bytes.ts";
import { ClassicDataset } from "./classic_dataset.ts";
import { MESSAGE, type Message, messagesAt, rootAddress, SymbolTable } from "./classic_trees.ts";
import { attributeValue, isNamed } from "./classic_values.ts";
import { type Hdf5File, textOf } from "./file.ts";

/** The headers of the last objects stay in memory. */
const cachedObject = sharedCache<string, ClassicObject | null>(200);

/**
 * Where the objects lie that were last listed in each file. A search by name costs several times the
 * reading of a small dataset, and a run has more files than can stay open, so this outlasts them.
 */
const listed = new Map<string, { stamp: string; addresses: Map<string, number> }>();
const MOST_LISTED = 2 ** 17;
let listedCount = 0;

function addressesIn(filename: string, { stamp }: RawFile): Map<string, number> {
  if (listedCount > MOST_LISTED) {
    listed.forEach(({ addresses }) => addresses.clear());
    listed.clear();
    listedCount = 0;
  }
  const known = listed.get(filename);
  if (known?.stamp === stamp) return known.addresses;
  const addresses = new Map<string, number>();
  listed.set(filename, { stamp, addresses });
  return addresses;
}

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

  get dataset(): ClassicDataset {
    return this.#dataset ??= new ClassicDataset(this.#file, (type) => this.#message(type));
  }
}

export function openClassic(filename: string): Hdf5File {
  const file = new RawFile(filename);
  const find = (path: string): ClassicObject | null =>
    cachedObject(file, path, () => {
      const known = addressesIn(filename, file).get(path);
      if (known !== undefined) return new ClassicObject(file, known);
      const [, parent = "", name] = /^(?:(.*)\/)?([^/]+)\/*$/.exec(path) ?? [];
      const address = name ? find(parent)?.members?.addressOf(name) : rootAddress(file);
      return address === undefined ? null : new ClassicObject(file, address);
    });
  const dataset = (path: string): ClassicDataset => {
    const found = find(path);
    expect(found);
    return found.dataset;
  };
  return {
    members(path, { from = "", prefix = "", most = Infinity } = {}) {
      const table = find(path)?.members;
      const names: string[] = [];
      const addresses = path === "/" ? addressesIn(filename, file) : undefined;
      table?.visitFrom(from > prefix ? from : prefix, (name, address) => {
        if (!name.startsWith(prefix)) return false;
        addresses?.set(name, address);
        return names.push(name) < most;
      });
      listedCount += names.length;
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
