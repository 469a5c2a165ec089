/** Writes known data in AthenaK's layouts, so that the reader can be checked. */
import { Buffer } from "node:buffer";
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { add, type Vec3, vec3 } from "../../core/math/vector.ts";
import { boxOfSize, indicesOf } from "../../core/slice/box.ts";
import { computedPatch, fieldsOf, type Lattice } from "../../core/grid/patch.ts";
import { VARIABLES } from "../../io/codes/athenak/variables.ts";

type Values = (points: Float64Array) => Float64Array;

export interface Leaf {
  level: number;
  place: Vec3;
}

export interface BinContent {
  /** The values of `variables` at some points. */
  values: Values;
  variables?: readonly string[];
  /** The domain's lower corner, the root level's spacing, the cells of a block, and the root blocks. */
  corner: Vec3;
  spacing: number;
  cells: Vec3;
  roots: Vec3;
  leaves: readonly Leaf[];
  cycle?: number;
  hasGhosts?: boolean;
  /** Further lines of the block `<mesh>`, and blocks after it. */
  parameters?: string;
}

const GHOSTS = 2;

/** The root blocks, with those that `splits` names replaced by their children, and so on. */
export function leavesOf(roots: Vec3, splits: (leaf: Leaf) => boolean): Leaf[] {
  const below = (leaf: Leaf): Leaf[] =>
    splits(leaf)
      ? indicesOf(boxOfSize([2, 2, 2])).flatMap((offset) =>
        below({ level: leaf.level + 1, place: add(offset, leaf.place, 2) })
      )
      : [leaf];
  return indicesOf(boxOfSize(roots)).flatMap((place) => below({ level: 0, place }));
}

function write(path: string, parts: readonly (string | ArrayBufferView)[]): void {
  mkdirSync(dirname(path), { recursive: true });
  const buffers = parts.map((part) =>
    typeof part === "string"
      ? Buffer.from(part)
      : new Uint8Array(part.buffer, part.byteOffset, part.byteLength)
  );
  writeFileSync(path, Buffer.concat(buffers));
}

function singles(values: Values, lattice: Lattice): Float32Array[] {
  return fieldsOf(computedPatch(values, lattice)).map((field) => Float32Array.from(field));
}

export function writeBinFile(path: string, content: BinContent): void {
  const { values, variables = VARIABLES.adm, corner, spacing, cells, roots, cycle = 0 } = content;
  const axes = (line: (i: number, n: number) => string): string =>
    [0, 1, 2].map((i) => line(i, i + 1)).join("");
  const parameters =
    `<meshblock>\n${
      axes((i, n) => `nx${n} = ${cells[i]}\n`)
    }<mesh>\nnghost = ${GHOSTS} # each side\n` +
    axes((i, n) => {
      const total = roots[i] * cells[i];
      return `nx${n} = ${total}\nx${n}min = ${corner[i]}\nx${n}max = ${
        corner[i] + total * spacing
      }\n`;
    }) + `${content.parameters ?? ""}\n<par_end>\n`;
  const header = [
    "Athena binary output version=1.1",
    "size of preheader=5",
    `time=${cycle / 8}`,
    `cycle=${cycle}`,
    "size of location=8",
    "size of variable=4",
    `number of variables=${variables.length}`,
    `variables:  ${variables.join("  ")}  `,
    `header offset=${parameters.length}\n`,
  ].join("\n  ");
  const margin = content.hasGhosts ? GHOSTS : 0;
  const blocks = content.leaves.flatMap(({ level, place }) => {
    const step = spacing / 2 ** level;
    const lo = vec3((i) => corner[i] + place[i] * cells[i] * step);
    const lattice: Lattice = {
      origin: add(lo, [step, step, step], 0.5 - margin),
      spacing: [step, step, step],
      size: add(cells, [2, 2, 2], margin),
    };
    return [
      Int32Array.of(
        ...cells.flatMap((n) => [GHOSTS - margin, GHOSTS + n - 1 + margin]),
        ...place,
        level,
      ),
      Float64Array.from(lo.flatMap((x, i) => [x, x + cells[i] * step])),
      ...singles(values, lattice),
    ];
  });
  write(path, [header, parameters, ...blocks]);
}

export interface CubeContent {
  values: Values;
  center: Vec3;
  reach: number;
  points: number;
}

function latticeOf({ center, reach, points }: CubeContent): Lattice {
  const step = 2 * reach / (points - 1);
  return {
    origin: add(center, [1, 1, 1], -reach),
    spacing: [step, step, step],
    size: [points, points, points],
  };
}

export function writeCartFile(path: string, content: CubeContent, isChebyshev = false): void {
  const { values, center, reach, points } = content;
  const names = VARIABLES.adm.join(" ");
  write(path, [
    Int32Array.of(0),
    Float32Array.of(0, ...center, reach, reach, reach),
    Int32Array.of(points, points, points),
    Uint8Array.of(Number(isChebyshev), 0x36, 0x0a, 0x6e),
    Int32Array.of(12, names.length),
    names,
    ...singles(values, latticeOf(content)),
  ]);
}

/** The dump after the step from cycle 7 to 8, with its tracker's file. It gives the dump's folder. */
export function writeDump(run: string, content: CubeContent): string {
  const { values, center, reach, points } = content;
  const folder = join(run, "horizon_0", "output_3");
  const fields = fieldsOf(computedPatch(values, latticeOf(content))).map((field) =>
    field.map((_, n) =>
      field[
        Math.floor(n / points ** 2) +
        points * (Math.floor(n / points) % points + points * (n % points))
      ]
    )
  );
  const gauge = new Float64Array(4 * points ** 3);
  write(join(folder, "etk_output_file.dat"), [
    Int32Array.of(0),
    Float64Array.of(0.875),
    gauge,
    ...fields,
  ]);
  write(join(folder, "ET_analyze_BHaH_data_horizon.par"), [
    `Driver::global_nsize = ${points}\ngrid::xmax = ${reach}\n`,
  ]);
  write(join(run, "run.co_0.txt"), [
    `# Black Hole\n6 0.75 9 9 9 0 0 0\n7 0.875 ${center.join(" ")} 0 0 0\n`,
  ]);
  return folder;
}
