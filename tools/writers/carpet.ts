/** Writes patches in Carpet's layout, so that the reader can be checked and timed on known data. */

import { range } from "../../core/math/arrays.ts";
import { type Vec3, vec3 } from "../../core/math/vector.ts";
import { boxOfSize, countOf, shifted, sizeOf } from "../../core/slice/box.ts";
import { fieldsOf, type Lattice, type Patch } from "../../core/grid/patch.ts";
import { METADATA_GROUP } from "../../io/codes/carpet/file.ts";
import { type Dataset, fixedString, writeHdf5 } from "../../io/containers/hdf5/library.ts";
import { ADM_VARIABLES } from "../../io/cactus/variable_schemes.ts";

export interface CarpetComponent {
  patch: Patch;
  component: number;
  iteration?: number;
  time?: number;
  /** Six flags, for the faces that are outer or symmetry boundaries. */
  boundary?: readonly boolean[];
  map?: number;
  timeLevel?: number;
}

export interface CarpetFileOptions {
  /** The name of each field of the patches; a field without one is left out. */
  variables?: readonly (string | undefined)[];
  /** Lines of `Thorn::name = value`. */
  parameters?: string;
  gridStructure?: string;
  processes?: number;
  ghosts?: number;
  precision?: "single" | "double";
  compressed?: boolean;
  /** Leaves out `active`, as old versions of Carpet do. */
  old?: boolean;
  /** Further iterations, whose datasets are links to those that were written. */
  repeats?: readonly number[];
}

/** A lattice cut into so many equal boxes along each axis. */
export function cutInto(counts: Vec3, { origin, spacing, size }: Lattice): Lattice[] {
  const part = vec3((i) => size[i] / counts[i]);
  return range(0, counts[0] * counts[1] * counts[2] - 1).map((n) => {
    const place = [n, n / counts[0], n / counts[0] / counts[1]];
    const start = vec3((i) => Math.floor(place[i]) % counts[i] * part[i]);
    return { origin: vec3((i) => origin[i] + start[i] * spacing[i]), spacing, size: part };
  });
}

export function writeCarpetFile(
  path: string,
  components: readonly CarpetComponent[],
  options: CarpetFileOptions = {},
): Promise<void> {
  const { variables = ADM_VARIABLES, parameters, gridStructure, processes = 1 } = options;
  return writeHdf5(path, (file) => {
    const metadata = file.create_group(METADATA_GROUP);
    metadata.create_attribute("nioprocs", processes, [], "<i");
    for (
      const [name, data] of Object.entries({
        "All Parameters": parameters,
        "Grid Structure v5": gridStructure,
      })
    ) {
      if (data) metadata.create_dataset({ name, data, dtype: fixedString(data) });
    }
    metadata.create_attribute("GH$iteration", components[0]?.iteration ?? 0, [], "<i");
    for (const part of components) {
      const { patch, component, iteration = 0, timeLevel = 0, map } = part;
      const shape = [...patch.size].reverse();
      const fields = fieldsOf(patch);
      variables.forEach((variable, field) => {
        if (!variable) return;
        const data = fields[field];
        const onMap = map === undefined ? "" : ` m=${map}`;
        const nameAt = (it: number): string =>
          `${variable} it=${it} tl=${timeLevel}${onMap} rl=${patch.level} c=${component}`;
        const dataset = file.create_dataset({
          name: nameAt(iteration),
          data: options.precision === "single" ? Float32Array.from(data) : data,
          shape,
          ...(options.compressed ? { chunks: shape, compression: "gzip" as const } : {}),
        });
        describe(dataset, part, options);
        for (const it of options.repeats ?? []) {
          file.create_hard_link(nameAt(iteration), nameAt(it));
        }
      });
    }
  });
}

function describe(
  dataset: Dataset,
  { patch, time = 0, boundary = [], map }: CarpetComponent,
  { ghosts = 0, old }: CarpetFileOptions,
): void {
  const iorigin = vec3((i) => Math.round(patch.origin[i] / patch.spacing[i] + 0.25) + 1000);
  const boxes = (patch.valid ?? [boxOfSize(patch.size)]).map((box) => {
    const { lo, hi } = shifted(box, iorigin);
    return `([${lo}]:[${hi}]:[1,1,1]/[${lo}]:[${hi}]/[${sizeOf(box)}]/${countOf(box)})`;
  });
  dataset.create_attribute("origin", Float64Array.from(patch.origin));
  dataset.create_attribute("delta", Float64Array.from(patch.spacing));
  dataset.create_attribute("iorigin", Int32Array.from(iorigin));
  dataset.create_attribute("time", time, [], "<d");
  dataset.create_attribute("cctk_nghostzones", new Int32Array(3).fill(ghosts));
  dataset.create_attribute(
    "cctk_bbox",
    new Int32Array(6).map((_, face) => Number(boundary[face] ?? false)),
  );
  // Llama's central patch is its map 0.
  if (map !== undefined) dataset.create_attribute("MapIsCartesian", Number(map === 0), [], "<i");
  if (old) return;
  const active = `bboxset<CCTK_INT4,3>(set<bbox>:{${boxes}},stride:[1,1,1],offset:[0,0,0])`;
  dataset.create_attribute("active", active, [], fixedString(active));
}
