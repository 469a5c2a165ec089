/** The numbers of one level: `STEM_H` lists the boxes, and where each lies in the files `STEM_D_NNNNN`. */
import { Buffer } from "node:buffer";
import { dirname, join } from "node:path";
import type { FieldArray } from "../../../core/grid/patch.ts";
import { groupBy } from "../../../core/math/arrays.ts";
import { type Vec3, vec3 } from "../../../core/math/vector.ts";
import { countOf, sizeOf } from "../../../core/slice/box.ts";
import type { Box } from "../../../core/slice/slice.ts";
import { expect, floatsOf, parsing, type RawFile, TRUNCATED, withFile } from "../bytes.ts";
import type { Header, HeaderLevel } from "./header.ts";
import { Scanner, textOf } from "./scanner.ts";

export interface NumberType {
  bytes: 4 | 8;
  isBigEndian: boolean;
}

/** One box on disk. Its variables follow one another, each with x varying fastest. */
export interface Fab {
  cells: Box;
  /** The cells with the ghosts. */
  stored: Box;
  path: string;
  offset: number;
}

export interface LevelData {
  components: number;
  fabs: Fab[];
  /** Version 1 has none here: there a line before each box states it. */
  type?: NumberType;
}

/** The bits of a number and of its parts, and then the order of its bytes. */
const TYPE = /\(\(\d+, *\(([\d ]+)\)\), *\(\d+, *\(([\d ]+)\)\)\)/;
const IEEE_FORMATS = { 4: "32 8 23 0 1 9 0 127", 8: "64 11 52 0 1 12 0 1023" };
const LONGEST_LINE = 400;

function numberTypeIn(text: string): NumberType {
  const [, format, order] = TYPE.exec(text) ?? [];
  expect(format, "it does not state the type of its numbers");
  const bytes = ([4, 8] as const).find((size) => IEEE_FORMATS[size] === format);
  const rising = [..."12345678"].slice(0, bytes);
  const isBigEndian = order === rising.join(" ");
  expect(
    bytes && (isBigEndian || order === rising.toReversed().join(" ")),
    `its numbers, (${format}) in the order (${order}), are not IEEE's of 32 or 64 bits`,
  );
  return { bytes, isBigEndian };
}

function inWords({ lo, hi }: Box): string {
  return `(${lo}) to (${hi})`;
}

function parseTop(scanner: Scanner): { version: number; components: number } {
  const version = scanner.number("a version from 1 to 4", (value) => [1, 2, 3, 4].includes(value));
  scanner.word();
  return { version, components: scanner.count("the number of variables") };
}

/** The number of variables, which a checkpoint's `Header` does not give. */
export function componentsOf({ stem }: HeaderLevel): number {
  return parsing(`${stem}_H`, () => parseTop(new Scanner(textOf(`${stem}_H`))).components);
}

/** Reads the index of a level, which must agree with `Header`. No file of numbers is opened. */
export function readLevelData({ variables }: Header, { stem, boxes }: HeaderLevel): LevelData {
  const scanner = new Scanner(textOf(`${stem}_H`));
  return parsing(`${stem}_H`, () => {
    const { version, components } = parseTop(scanner);
    expect(
      variables.length === 0 || components === variables.length,
      `it has ${components} variables, and Header names ${variables.length}`,
    );
    // One width, or one for each axis.
    const axes = /^\s*\(/.test(scanner.rest) ? 3 : 1;
    const widths = scanner.list(axes, () => scanner.count("the width of the ghosts"));
    const ghosts: Vec3 = vec3((i) => widths[i % axes]);
    const listed = scanner.boxes();
    const counts = [listed.length, scanner.count("the number of boxes")];
    const odd = counts.find((count) => count !== boxes.length);
    expect(odd === undefined, `it has ${odd} boxes, and Header has ${boxes.length}`);
    const fabs = listed.map((cells, k): Fab => {
      const [own, stated] = [cells, boxes[k]].map(inWords);
      expect(own === stated, `its box ${k} is ${own}, and in Header it is ${stated}`);
      scanner.keyword("FabOnDisk:");
      const name = scanner.word();
      expect(/^\w+$/.test(name), `expected the name of the file of box ${k}`);
      const stored = {
        lo: vec3((i) => cells.lo[i] - ghosts[i]),
        hi: vec3((i) => cells.hi[i] + ghosts[i]),
      };
      return { cells, stored, path: join(dirname(stem), name), offset: scanner.count("an offset") };
    });
    return { components, fabs, type: version === 1 ? undefined : numberTypeIn(scanner.rest) };
  });
}

/** Where the numbers of a box begin, and their type. It throws unless all of them are there. */
function locate(file: RawFile, data: LevelData, fab: Fab): { start: number; type: NumberType } {
  const { offset, stored } = fab;
  const box = `the box ${inWords(fab.cells)}`;
  expect(offset < file.size, `${box} has the offset ${offset}, past the end: ${TRUNCATED}`);
  let start = offset;
  let type = data.type;
  if (!type) {
    const { bytes } = file.read(offset, Math.min(LONGEST_LINE, file.size - offset));
    const line = String.fromCharCode(...bytes.subarray(0, bytes.indexOf(10) + 1));
    expect(line.startsWith("FAB "), `${box} does not begin at its offset ${offset}`);
    type = numberTypeIn(line);
    const scanner = new Scanner(line.slice("FAB ".length).replace(TYPE, ""));
    const found = `${inWords(scanner.box())} with ${scanner.word()} variables`;
    const wanted = `${inWords(stored)} with ${data.components} variables`;
    expect(found === wanted, `it contains the box ${found}, where its header lists ${wanted}`);
    start += line.length;
  }
  expect(start + countOf(stored) * data.components * type.bytes <= file.size, TRUNCATED);
  return { start, type };
}

/**
 * Throws unless every file is there, and has room for its boxes side by side. It reads at most one
 * line of each file, and gives the size of the shortest number.
 */
export function requireWholeFiles(data: LevelData): number {
  const sizes = [...groupBy(data.fabs, ({ path }) => path)].map(([path, fabs]) =>
    withFile(path, (file) => {
      fabs.sort((a, b) => a.offset - b.offset);
      const { bytes } = locate(file, data, fabs[fabs.length - 1]).type;
      fabs.slice(0, -1).forEach(({ cells, stored, offset }, k) => {
        const room = fabs[k + 1].offset - offset;
        const needed = countOf(stored) * data.components * bytes;
        expect(
          data.type ? room === needed : room > needed,
          `the box ${inWords(cells)} needs ${needed} bytes, and its offsets leave ${room}`,
        );
      });
      return bytes;
    })
  );
  return Math.min(...sizes);
}

/** Some variables of a box, on the planes in z from `first` to `last`. These count from its lowest ghost. */
export function readPlanes(
  data: LevelData,
  fab: Fab,
  { components, first, last }: { components: readonly number[]; first: number; last: number },
): FieldArray[] {
  const [nx, ny, nz] = sizeOf(fab.stored);
  return withFile(fab.path, (file) => {
    const { start, type } = locate(file, data, fab);
    const plane = nx * ny * type.bytes;
    return components.map((component) => {
      const address = start + plane * (component * nz + first);
      const { bytes } = file.read(address, plane * (last - first + 1));
      if (type.isBigEndian) Buffer.from(bytes.buffer)[type.bytes === 4 ? "swap32" : "swap64"]();
      return floatsOf(bytes, type.bytes);
    });
  });
}
