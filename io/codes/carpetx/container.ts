/** One iteration in openPMD's layout, which ADIOS2 and HDF5 hold under the same names. */
import { statSync } from "node:fs";
import { InputError } from "../../../core/errors.ts";
import { cached } from "../../../core/math/memo.ts";
import { type Vec3, vec3 } from "../../../core/math/vector.ts";
import { boxOfSize, contains, sizeOf } from "../../../core/slice/box.ts";
import type { Box } from "../../../core/slice/slice.ts";
import { openAdios2 } from "../../containers/adios2/open.ts";
import { type Block, dataFileOf, readBlock, storedBytesOf } from "../../containers/adios2/store.ts";
import { TRUNCATED } from "../../containers/bytes.ts";
import { Attributes } from "../../containers/hdf5/file.ts";
import type { Hdf5Reader } from "../../containers/hdf5/reader.ts";
import { fileError } from "../../text.ts";
import type { StoredBox } from "../box_reader.ts";
import { hdf5Box } from "../hdf5_box.ts";

export interface Container {
  path: string;
  /** The full names of its arrays. */
  arrays: readonly string[];
  numbers(object: string, attribute: string): number[] | undefined;
  text(object: string, attribute: string): string | undefined;
  /** One box of some arrays, as (x, y, z). It throws unless all of it is there. */
  box(arrays: readonly string[], box: Box): StoredBox & { isSingle: boolean };
}

/** openPMD lists z first. */
export function xyz(list: readonly number[], at = 0): Vec3 {
  return vec3((i) => list[at + 2 - i]);
}

export function adios2Container(path: string): Container {
  const store = openAdios2(path);
  const sizes = new Map<string, number>();
  const arrays = new Map<string, { floatBytes: number; blocks: Map<string, Block> }>();
  const arrayOf = (name: string): { floatBytes: number; blocks: Map<string, Block> } =>
    cached(arrays, name, () => {
      const { floatBytes, blocks = [] } = store.array(name) ?? {};
      if (!floatBytes) {
        throw new InputError(`Cannot read ${path}: ${name} contains no floating-point numbers`);
      }
      return {
        floatBytes,
        blocks: new Map(blocks.map((block) => [`${block.start} ${block.count}`, block])),
      };
    });
  const requireStored = (block: Block, floatBytes: number): void => {
    const file = dataFileOf(path, block);
    const size = cached(sizes, file, () => {
      try {
        return statSync(file).size;
      } catch (error) {
        throw fileError("read", file, error);
      }
    });
    if (!(block.address + storedBytesOf(block, floatBytes) <= size)) {
      throw new InputError(`Cannot read ${file}: ${TRUNCATED}`);
    }
  };
  const attribute = (object: string, name: string): unknown[] | undefined =>
    store.attribute(`${object}/${name}`);
  return {
    path,
    arrays: store.arrayNames,
    numbers: (object, name) => attribute(object, name)?.map(Number),
    text: (object, name) => attribute(object, name)?.join(","),
    box(names, box) {
      const size = sizeOf(box);
      const key = `${box.lo.toReversed()} ${size.toReversed()}`;
      const parts = names.map((name) => {
        const { floatBytes, blocks } = arrayOf(name);
        const block = blocks.get(key);
        if (!block) {
          throw new InputError(
            `Cannot read ${path}: the block of ${name} at the index (${
              box.lo.join(", ")
            }) is missing`,
          );
        }
        requireStored(block, floatBytes);
        return { block, floatBytes };
      });
      // A block is unpacked whole, so it is one tile.
      return {
        size,
        tile: size,
        fields: names.length,
        isSingle: parts.some(({ floatBytes }) => floatBytes === 4),
        fetch: () => parts.map(({ block, floatBytes }) => readBlock(path, block, floatBytes)),
      };
    },
  };
}

/** Undefined for a file that is not openPMD. */
export function hdf5Container(hdf5: Hdf5Reader, path: string): Container | undefined {
  const arrays = hdf5.with(path, (file) => {
    const below = (groups: string[]): string[] =>
      groups.flatMap((group) => (file.members(group) ?? []).map((name) => `${group}/${name}`));
    if (!new Attributes(file, "/").has("openPMD")) return undefined;
    return below(below(below(["/data"]).map((iteration) => `${iteration}/meshes`)));
  });
  return arrays && {
    path,
    arrays,
    numbers: (object, name) =>
      hdf5.with(path, (file) => new Attributes(file, object).numbers(name)),
    text: (object, name) => hdf5.with(path, (file) => new Attributes(file, object).text(name)),
    box(names, box) {
      for (const name of names) {
        const { shape } = hdf5.with(path, (file) => file.info(name));
        if (shape.length === 3 && contains(boxOfSize(xyz(shape)), box)) continue;
        throw new InputError(`Cannot read ${path}: a box of chunkInfo lies outside ${name}`);
      }
      return hdf5Box(hdf5, names.map((dataset) => ({ path, dataset, shift: box.lo })), {
        size: sizeOf(box),
      });
    },
  };
}
