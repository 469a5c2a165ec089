/** One slice of SpECTRE's at the scale of an inspiral: 4,800 elements and 3.7 million points. */
import { join } from "node:path";
import { addInto, range } from "../core/math/arrays.ts";
import { seededRandom } from "../core/math/random.ts";
import { unit, type Vec3 } from "../core/math/vector.ts";
import { horizonGauge, kerr, kerrHole } from "../synthetic/kerr.ts";
import { inScratch } from "../tools/shell.ts";
import { admVariables, writeVolumeFile } from "../tools/writers/spectre.ts";
import {
  binaryMaps,
  type Block,
  type BlockMap,
  elementsOf,
  type Radius,
} from "../validate/element_meshes.ts";
import { formatTime, medianTime, peakMemory, quasilocal, type Rows } from "./timing.ts";

const HALF_SEPARATION = 8;
const NODES = 8;
const HOLES = [
  kerrHole({ mass: 0.55, spin: 0.6, axis: [1, 2, 2], center: [HALF_SEPARATION, 0, 0] }),
  kerrHole({ mass: 0.45, spin: 0.3, axis: [2, -1, 2], center: [-HALF_SEPARATION, 0, 0] }),
];

/** The sum of two Kerr-Schild holes solves no constraint, but has twelve fields that pack as badly. */
function superposed(): (points: Float64Array) => Float64Array {
  const [first, second] = HOLES.map((hole) => kerr(hole).slice.values);
  return (points) => {
    const sum = addInto(first(points), second(points), 1);
    for (let at = 0; at < sum.length; at += 12) for (const ii of [0, 3, 5]) sum[at + ii] -= 1;
    return sum;
  };
}

/** Each node has a run of neighbouring elements, and writes them in no order. */
async function writeBinary(folder: string): Promise<void> {
  const [a, b] = HOLES.map((hole): Radius => (n) => 0.93 / horizonGauge(hole, unit(n)));
  const { shells, cubes, envelope, outer } = binaryMaps(HALF_SEPARATION, [a, b]);
  const blocks = (maps: BlockMap[], levels: Vec3, extents: Vec3): Block[] =>
    maps.map((map) => ({ map, levels, extents }));
  const all = elementsOf([
    ...blocks(shells, [2, 2, 3], [11, 11, 9]),
    ...blocks(cubes, [2, 2, 1], [10, 10, 9]),
    ...blocks(envelope, [2, 2, 4], [8, 8, 9]),
    ...blocks(outer, [2, 2, 1], [8, 8, 10]),
  ]);
  const random = seededRandom(1);
  const variables = admVariables(superposed());
  for (const node of range(0, NODES - 1)) {
    const elements = all.slice(node * all.length / NODES, (node + 1) * all.length / NODES)
      .map((element) => ({ element, rank: random() })).sort((p, q) => p.rank - q.rank)
      .map(({ element }) => element);
    await writeVolumeFile(join(folder, `BbhVolume${node}.h5`), [{ elements, ...variables }]);
  }
}

export function spectreStudy(): Promise<Rows> {
  return inScratch(async (folder) => {
    await writeBinary(folder);
    const ms = await medianTime(() => quasilocal("analyze", folder), { runs: 3, warmups: 0 });
    return [
      ["analyze one slice", formatTime(ms)],
      ["its peak memory", `${peakMemory("analyze", folder)} MB`],
    ];
  });
}
