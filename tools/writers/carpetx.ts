/** Writes known data as CarpetX's openPMD in HDF5, so that the reader can be checked. */
import { fieldsOf, type Patch } from "../../core/grid/patch.ts";
import { FIELDS } from "../../io/codes/slice_file/file.ts";
import { fixedString, writeHdf5 } from "../../io/containers/hdf5/library.ts";

interface Layout {
  /** Ends the names of the meshes, before the level. */
  suffix?: string;
  patches?: number;
  iteration?: number;
  /** As `<thorn>_<name>`, in the order of the patch's fields. */
  variables?: readonly string[];
  parameters?: string;
  /** Levels 1, 2 and so on. */
  finer?: readonly Patch[];
}

/** Each level is one box, which is the whole domain. */
export function writeCarpetXFile(
  path: string,
  coarsest: Patch,
  layout: Layout = {},
): Promise<void> {
  const { suffix = "_patch00", patches = 1, iteration: number = 4, parameters, finer = [] } =
    layout;
  const { variables = FIELDS.map((name) => `admbasex_${name}`) } = layout;
  const zyx = (vector: readonly number[]): Float64Array => Float64Array.from(vector.toReversed());
  return writeHdf5(path, (file) => {
    file.create_attribute("openPMD", "1.1.0", null, fixedString("1.1.0"));
    const iteration = file.create_group("data").create_group(String(number));
    iteration.create_attribute("time", 0.25);
    iteration.create_attribute("numPatches", patches);
    iteration.create_attribute("patchSuffixes", ["_patch00", "_patch01"].slice(0, patches));
    if (parameters) iteration.create_attribute("AllParameters", parameters);
    const meshes = iteration.create_group("meshes");
    [coarsest, ...finer].forEach((patch, level) => {
      iteration.create_attribute(
        `chunkInfo_patch00_lev0${level}`,
        Int32Array.of(0, 0, 0, ...zyx(patch.size).map((n) => n - 1)),
      );
      const fields = fieldsOf(patch);
      // A mesh holds a group of up to six variables.
      for (let first = 0; first < variables.length; first += 6) {
        const mesh = meshes.create_group(`${variables[first]}${suffix}_lev0${level}`);
        mesh.create_attribute("gridGlobalOffset", zyx(patch.origin));
        mesh.create_attribute("gridSpacing", zyx(patch.spacing));
        variables.slice(first, first + 6).forEach((name, k) => {
          const shape = patch.size.toReversed();
          mesh.create_dataset({ name, data: fields[first + k], shape, chunks: [5, 4, 6] })
            .create_attribute("position", zyx([0, 0, 0]));
        });
      }
    });
  });
}
