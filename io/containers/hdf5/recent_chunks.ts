/**
 * A chunk is unpacked whole, and may hold many fields of many boxes, which are read one after another.
 * So the last chunks of which only a part was wanted are kept.
 */
import type { FieldArray } from "../../../core/grid/patch.ts";

const MOST = { chunks: 16, bytes: 4 * 2 ** 20 };

/** The last used first. */
let recent: { file: object; key: string; values: FieldArray }[] = [];

/** The caller must not change the values. */
export function recentChunk(
  file: object,
  key: string,
  unpack: () => FieldArray | undefined,
): FieldArray | undefined {
  const known = recent.find((chunk) => chunk.file === file && chunk.key === key);
  const values = known?.values ?? unpack();
  if (!values) return undefined;
  let bytes = 0;
  recent = [{ file, key, values }, ...recent.filter((chunk) => chunk !== known)]
    .filter((chunk, k) => (bytes += chunk.values.byteLength) <= MOST.bytes && k < MOST.chunks);
  return values;
}
