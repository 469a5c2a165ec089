/** Writes known data as CarpetX's openPMD in HDF5, so that the reader can be checked. */
import { fieldsOf, type Patch } from "../core/grid/patch.ts";
import { FIELDS } from "../io/codes/slice_file/file.ts";
import { fixedString, writeHdf5 } from "../io/containers/hdf5/library.ts";

/** One level with one box, which is the whole domain. `suffix` ends the names of the meshes. */
export function writeCarpetXFile(
  path: string,
  patch: Patch,
  { suffix = "_patch00_lev00", patches = 1 }: { suffix?: string; patches?: number } = {},
): Promise<void> {
  const zyx = (vector: readonly number[]): Float64Array => Float64Array.from(vector.toReversed());
  return writeHdf5(path, (file) => {
    file.create_attribute("openPMD", "1.1.0", null, fixedString("1.1.0"));
    const iteration = file.create_group("data").create_group("4");
    iteration.create_attribute("time", 0.25);
    iteration.create_attribute("numPatches", patches);
    iteration.create_attribute("patchSuffixes", ["_patch00", "_patch01"].slice(0, patches));
    iteration.create_attribute(
      "chunkInfo_patch00_lev00",
      Int32Array.of(0, 0, 0, ...zyx(patch.size).map((n) => n - 1)),
    );
    const meshes = iteration.create_group("meshes"), fields = fieldsOf(patch);
    ["metric", "curv"].forEach((group, tensor) => {
      const mesh = meshes.create_group(`admbasex_${group}${suffix}`);
      mesh.create_attribute("gridGlobalOffset", zyx(patch.origin));
      mesh.create_attribute("gridSpacing", zyx(patch.spacing));
      for (let f = 6 * tensor; f < 6 * tensor + 6; f++) {
        const array = {
          name: `admbasex_${FIELDS[f]}`,
          data: fields[f],
          shape: patch.size.toReversed(),
        };
        mesh.create_dataset({ ...array, chunks: [5, 4, 6] }).create_attribute(
          "position",
          zyx([0, 0, 0]),
        );
      }
    });
  });
}
