/** Opens an ADIOS2 folder of either format. */
import { join } from "node:path";
import { type Bytes, expect, parsing, TRUNCATED, withFile } from "../bytes.ts";
import { bp4Store } from "./bp4.ts";
import { bp5Step, bp5Store } from "./bp5.ts";
import { readFormats } from "./bp5_records.ts";
import type { Store } from "./store.ts";

export const INDEX_FILE = "md.idx";
const UNFINISHED = "it is unfinished, as when a job was killed or is still writing";

function whole(path: string): Bytes {
  return withFile(path, (file) => file.read(0, file.size));
}

export function openAdios2(folder: string): Store {
  const [indexPath, path, formatPath] = [INDEX_FILE, "md.0", "mmd.0"].map((name) =>
    join(folder, name)
  );
  const index = whole(indexPath);
  const store = parsing(indexPath, () => {
    expect(index.length >= 64, UNFINISHED);
    expect(index.text().startsWith("ADIOS-BP v"), "it is no index of ADIOS2");
    expect(index.uint(36, 1) === 0, "its numbers are big-endian");
    const [version, minor] = [index.uint(37, 1), index.uint(38, 1)];
    if (version === 4) {
      expect(index.uint(38, 1) === 0 && index.length >= 128, UNFINISHED);
      const [arrays, attributes] = [88, 96].map((at) => index.uint(at, 8));
      const metadata = whole(path);
      return parsing(path, () => {
        expect(metadata.length >= index.uint(104, 8), TRUNCATED);
        return bp4Store(metadata.from(arrays), metadata.from(attributes));
      });
    }
    expect(
      version === 5 && minor === 2,
      `it has the format BP${version}.${minor}, and only BP4 and BP5.2 are known`,
    );
    expect(index.uint(40, 1) === "n".charCodeAt(0), "its arrays are in Fortran's order");
    const step = index.uint(39, 1) === 0 ? bp5Step(index) : undefined;
    expect(step, UNFINISHED);
    const formats = parsing(formatPath, () => readFormats(whole(formatPath)));
    return withFile(path, (file) => bp5Store(file.read(step.address, step.length), step, formats));
  });
  return {
    arrayNames: store.arrayNames,
    array: (name) => parsing(path, () => store.array(name)),
    attribute: (name) => parsing(path, () => store.attribute(name)),
  };
}
