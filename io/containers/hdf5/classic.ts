/**
 * Reads files in HDF5's original layout, which Carpet writes, without the library: loading that takes
 * longer than a whole analysis. Any other file goes to the library, and a test holds the two equal.
 */
import { cached } from "../../../core/math/memo.ts";
import { ClassicDataset } from "./classic_dataset.ts";
import {
  attributeOf,
  membersOf,
  MESSAGE,
  messagesAt,
  NotClassic,
  RawFile,
  rootAddress,
} from "./classic_structures.ts";
import type { AttributeValue, Hdf5File } from "./file.ts";

interface ClassicObject {
  attributes: Map<string, () => AttributeValue>;
  members?: Map<string, number>;
  dataset?: ClassicDataset;
}

/** Members of a group that are inspected before a file counts as classic; one writer makes them all alike. */
const INSPECTED = 64;
/** Objects whose headers stay in memory. */
const REMEMBERED = 2000;

function objectAt(file: RawFile, address: number): ClassicObject {
  const messages = messagesAt(file, address),
    message = (type: number): typeof messages[0]["data"] | undefined =>
      messages.find((candidate) => candidate.type === type)?.data;
  const attributes = new Map(
    messages.filter(({ type }) => type === MESSAGE.attribute).map(({ data }) => attributeOf(data)),
  );
  const table = message(MESSAGE.group);
  return table
    ? { attributes, members: membersOf(file, table) }
    : { attributes, dataset: new ClassicDataset(file, message) };
}

/** Undefined when the file needs the library, which also finds the words for a damaged one. */
export function openClassic(
  filename: string,
  { inspect }: { inspect: boolean },
): Hdf5File | undefined {
  const file = new RawFile(filename), objects = new Map<number, ClassicObject>();
  const load = (address: number): ClassicObject => {
    if (objects.size > REMEMBERED) objects.clear();
    return cached(objects, address, () => objectAt(file, address));
  };
  const inspectGroup = ({ members }: ClassicObject, depth: number): void => {
    const addresses = [...members?.values() ?? []],
      stride = Math.ceil(addresses.length / INSPECTED);
    if (depth > 2 && members) throw new NotClassic();
    for (const [i, address] of addresses.entries()) {
      if (i % stride === 0 || i === addresses.length - 1) inspectGroup(load(address), depth + 1);
    }
  };
  let root: ClassicObject;
  try {
    root = load(rootAddress(file));
    if (inspect) inspectGroup(root, 0);
  } catch (error) {
    file.close();
    if (error instanceof NotClassic) return undefined;
    throw error;
  }
  const find = (path: string): ClassicObject | undefined =>
    path.split("/").filter(Boolean).reduce<ClassicObject | undefined>((parent, name) => {
      const address = parent?.members?.get(name);
      return address === undefined ? undefined : load(address);
    }, root);
  const dataset = (path: string): ClassicDataset => {
    const found = find(path)?.dataset;
    if (found) return found;
    throw new Error(`${path} is no dataset`);
  };
  return {
    members(path) {
      const members = find(path)?.members;
      return members && [...members.keys()];
    },
    attribute: (path, name) => find(path)?.attributes.get(name)?.(),
    info: (path) => dataset(path).info,
    read: (path, ranges) => dataset(path).read(ranges),
    numbers: (path) => dataset(path).numbers(),
    text: (path) => dataset(path).text(),
    close: () => file.close(),
  };
}
