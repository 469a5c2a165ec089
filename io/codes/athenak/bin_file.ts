/** A `bin` file: a header in text, the run's parameters, and one record for each mesh block. */
import { range } from "../../../core/math/arrays.ts";
import { type Vec3, vec3 } from "../../../core/math/vector.ts";
import { countOf, sizeOf } from "../../../core/slice/box.ts";
import type { FieldArray } from "../../../core/grid/patch.ts";
import type { Box } from "../../../core/slice/slice.ts";
import { expect, floatsOf, type RawFile, TRUNCATED, withFile } from "../../containers/bytes.ts";
import { parseNumber } from "../../text.ts";
import { AthenaInput } from "../athinput.ts";

const MAGIC = "Athena binary output version=";
const LONGEST_HEADER = 16384;

export interface BinFile {
  path: string;
  cycle: number;
  time: number;
  variables: string[];
  /** The `basename` of its job, where the parameters begin with it. */
  job?: string;
  /** 3 unless it is a plane or a line. */
  dimensions: number;
  /** True where it has no block, and so cannot show its dimensions. */
  isEmpty: boolean;
  /** True for `cbin`, which holds coarsened blocks. */
  isCoarsened: boolean;
  /** Bytes of a coordinate and of a value. */
  locationBytes: number;
  valueBytes: number;
  /** The places of the parameter text and of the first block. */
  parametersAt: number;
  blocksAt: number;
}

/** Undefined for a file that does not begin as one. */
export function readBinHeader(path: string, file: RawFile): BinFile | undefined {
  const head = new TextDecoder("latin1").decode(
    file.read(0, Math.min(LONGEST_HEADER, file.size)).bytes,
  );
  if (!head.startsWith(MAGIC)) return undefined;
  const end = /header offset=\d+\n/.exec(head);
  expect(end, file.size < LONGEST_HEADER ? TRUNCATED : undefined);
  const parametersAt = end.index + end[0].length;
  const text = head.slice(0, parametersAt);
  const version = text.slice(MAGIC.length, text.indexOf("\n")).slice(0, 20);
  expect(version === "1.1", `it has the version ${version}, and only 1.1 is known`);
  const number = (name: string): number => {
    const value = parseNumber(new RegExp(`^ *${name}=(.*)$`, "m").exec(text)?.[1] ?? "");
    expect(value !== undefined, `its header has no valid "${name}"`);
    return value;
  };
  const variables = /^ *variables:(.*)$/m.exec(text)?.[1].trim().split(/\s+/) ?? [];
  const [locationBytes, valueBytes] = [number("size of location"), number("size of variable")];
  const cycle = number("cycle");
  const blocksAt = parametersAt + number("header offset");
  expect([locationBytes, valueBytes].every((size) => size === 4 || size === 8));
  expect(
    variables.length === number("number of variables") && Number.isInteger(cycle) && cycle >= 0,
  );
  // A file that is cut off before its first block counts as 3D, and so leaves a gap.
  const isEmpty = blocksAt + 24 > file.size;
  const size = isEmpty ? [2, 2, 2] : sizeOf(storedCells(file, blocksAt));
  const dimensions = size.filter((cells) => cells !== 1).length;
  const isCoarsened = text.includes("coarsening factor");
  const layout = { locationBytes, valueBytes, parametersAt, blocksAt, isEmpty };
  const job = /^basename *= *([^\s#]+)/m.exec(head)?.[1];
  return { path, cycle, time: number("time"), job, variables, dimensions, isCoarsened, ...layout };
}

/** The stored indices of the block at an address. They count ghosts, whether or not those are stored. */
function storedCells(file: RawFile, address: number): Box {
  const record = file.at(address, 24);
  return { lo: vec3((i) => record.int(8 * i, 4)), hi: vec3((i) => record.int(8 * i + 4, 4)) };
}

export function parametersOf({ path, parametersAt, blocksAt }: BinFile): AthenaInput {
  const text = withFile(path, (file) => file.read(parametersAt, blocksAt - parametersAt).text());
  return new AthenaInput(text, path);
}

export interface MeshBlock {
  level: number;
  /** Counted in blocks of its own level. */
  place: Vec3;
  /** The lower faces of its own cells. */
  corner: Vec3;
  /** The size of the stored arrays, and where its own cells begin in them. */
  stored: Vec3;
  first: Vec3;
  /** Where a plane z of one variable lies in the file. */
  addressOf(variable: string, z: number): number;
  /** The planes z = `from` … `to` of one variable, with x varying fastest. */
  read(variable: string, from: number, to: number): FieldArray;
}

export function blocksOf(bin: BinFile, parameters: AthenaInput): MeshBlock[] {
  const { path, variables, locationBytes, valueBytes, blocksAt } = bin;
  const ghosts = parameters.number("mesh/nghost");
  const cells = parameters.vector("meshblock/nx?");
  return withFile(path, (file) => {
    if (file.size === blocksAt) return [];
    const box = storedCells(file, blocksAt);
    const stored = sizeOf(box);
    const first = vec3((i) => ghosts - box.lo[i]);
    expect(
      first.every((start, i) =>
        (start === 0 || start === ghosts) && stored[i] === cells[i] + 2 * start && cells[i] > 0
      ),
    );
    const head = 40 + 6 * locationBytes;
    const plane = stored[0] * stored[1] * valueBytes;
    const length = head + variables.length * countOf(box) * valueBytes;
    expect((file.size - blocksAt) % length === 0, TRUNCATED);
    return range(blocksAt, file.size - 1, length).map((address): MeshBlock => {
      const record = file.at(address, head);
      expect(JSON.stringify(storedCells(file, address)) === JSON.stringify(box));
      const addressOf: MeshBlock["addressOf"] = (variable, z) =>
        address + head + plane * (variables.indexOf(variable) * stored[2] + z);
      return {
        level: record.int(36, 4),
        place: vec3((i) => record.int(24 + 4 * i, 4)),
        corner: vec3((i) => record.float(40 + 2 * i * locationBytes, locationBytes)),
        stored,
        first,
        addressOf,
        read(variable, from, to) {
          const at = addressOf(variable, from);
          const { bytes } = withFile(path, (again) => again.read(at, plane * (to - from + 1)));
          return floatsOf(bytes, valueBytes);
        },
      };
    });
  });
}

/** One variable in the first of each block's own cells, under a name for the block. */
export function firstCellsOf(
  bin: BinFile,
  parameters: AthenaInput,
  variable: string,
): [block: string, value: number][] {
  const { path, valueBytes } = bin;
  const blocks = blocksOf(bin, parameters);
  return withFile(path, (file) =>
    blocks.map(({ level, place, first, stored, addressOf }) => {
      const at = addressOf(variable, first[2]) + valueBytes * (first[0] + stored[0] * first[1]);
      return [`${level} ${place}`, file.read(at, valueBytes).float(0, valueBytes)];
    }));
}
