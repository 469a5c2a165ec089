/** Writes known data as an AMReX plot file or checkpoint, so that the reader can be checked. */
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { computedPatch } from "../../core/grid/patch.ts";
import { range } from "../../core/math/arrays.ts";
import { type Vec3, vec3 } from "../../core/math/vector.ts";
import { boxOfSize, contains, countOf, sizeOf } from "../../core/slice/box.ts";
import type { Box } from "../../core/slice/slice.ts";

export interface AmrexContent {
  /** All variables at some points, point by point. */
  values(points: Float64Array, level: number): Float64Array;
  variables: readonly string[];
  /** The spacing of level 0, and its cells along each axis of the domain. */
  spacing: number;
  cells: number;
  /** The boxes of each level. */
  levels: Box[][];
  step?: number;
  isCheckpoint?: boolean;
  periodic?: Vec3;
  /** Ghosts hold `STALE`. */
  ghosts?: Vec3;
  version?: number;
  bytes?: 4 | 8;
  isBigEndian?: boolean;
}

export const STALE = 77;

function boxText({ lo, hi }: Box): string {
  return `((${lo}) (${hi}) (0,0,0))`;
}

function listText(boxes: readonly Box[]): string {
  return [`(${boxes.length} 0`, ...boxes.map(boxText), ")"].join("\n");
}

function typeText({ bytes = 8, isBigEndian }: AmrexContent): string {
  const format = bytes === 8 ? "64 11 52 0 1 12 0 1023" : "32 8 23 0 1 9 0 127";
  const order = isBigEndian ? range(1, bytes) : range(1, bytes).toReversed();
  return `((8, (${format})),(${bytes}, (${order.join(" ")})))`;
}

function fabBytes(content: AmrexContent, box: Box, level: number): Uint8Array {
  const { variables: { length }, ghosts = [0, 0, 0], bytes = 8, version = 1 } = content;
  const stored = { lo: vec3((i) => box.lo[i] - ghosts[i]), hi: vec3((i) => box.hi[i] + ghosts[i]) };
  const spacing = content.spacing / 2 ** level;
  const size = sizeOf(stored);
  const count = countOf(stored);
  const values = computedPatch((points) => content.values(points, level), {
    origin: vec3((i) => (stored.lo[i] + 0.5) * spacing),
    spacing: [spacing, spacing, spacing],
    size,
  }).read(boxOfSize(size), 1);
  const line = version === 1 ? `FAB ${typeText(content)}${boxText(stored)} ${length}\n` : "";
  const out = new Uint8Array(line.length + count * length * bytes);
  new TextEncoder().encodeInto(line, out);
  const view = new DataView(out.buffer, line.length);
  const set = bytes === 8 ? "setFloat64" : "setFloat32";
  const strides = [1, size[0], size[0] * size[1]];
  for (let p = 0; p < count; p++) {
    const cell = vec3((i) => stored.lo[i] + Math.floor(p / strides[i]) % size[i]);
    const isGhost = !contains(box, { lo: cell, hi: cell });
    for (let c = 0; c < length; c++) {
      const value = isGhost ? STALE : values[p * length + c];
      view[set]((c * count + p) * bytes, value, !content.isBigEndian);
    }
  }
  return out;
}

/** The boxes take turns between two files, as from two ranks. The extrema are zeros. */
function writeLevel(stem: string, content: AmrexContent, level: number): void {
  const { variables: { length }, ghosts = [0, 0, 0], version = 1 } = content;
  const boxes = content.levels[level];
  mkdirSync(dirname(stem), { recursive: true });
  const ends = [0, 0];
  const places = boxes.map((box, k) => {
    const path = `${stem}_D_0000${k % 2}`;
    const bytes = fabBytes(content, box, level);
    writeFileSync(path, bytes, { flag: k < 2 ? "w" : "a" });
    ends[k % 2] += bytes.length;
    return `FabOnDisk: ${path.slice(dirname(stem).length + 1)} ${ends[k % 2] - bytes.length}`;
  });
  const row = "0.0e+00,".repeat(length);
  const table = [`${boxes.length},${length}`, ...boxes.map(() => row), ""];
  const type = typeText(content);
  const ending = [[...table, ...table], [type], [...table, ...table, type], [row, row, type]];
  const width = new Set(ghosts).size === 1 ? ghosts[0] : `(${ghosts})`;
  const top = [version, 1, length, width, listText(boxes), boxes.length];
  writeFileSync(`${stem}_H`, [...top, ...places, "", ...ending[version - 1], ""].join("\n"));
}

export function writeAmrexFolder(folder: string, content: AmrexContent): void {
  const { variables, levels, step = 0, isCheckpoint, periodic = [0, 0, 0] } = content;
  const time = step / 4;
  const finest = levels.length - 1;
  const side = content.cells * content.spacing;
  const dx = (level: number): number => content.spacing / 2 ** level;
  const domain = (level: number): string =>
    boxText(boxOfSize(vec3(() => content.cells * 2 ** level)));
  const stem = (level: number): string => `Level_${level}/${isCheckpoint ? "SD_0_New_MF" : "Cell"}`;
  const row = (last: number, item: (level: number) => unknown): string =>
    range(0, last).map((level) => `${item(level)} `).join("");
  const geometry = (level: number): string =>
    `(0 (0,0,0)(${vec3(() => dx(level))}) 1)\n` +
    `(RealBox ${row(2, () => `0 ${side}`)})${domain(level)}P(${periodic})`;
  // A checkpoint here allows one level more than it has.
  const checkpoint = [
    ["CheckPointVersion_1.0", 3, time, finest + 1, finest],
    [row(finest + 1, geometry), row(finest, () => "(2,2,2)")],
    [0.25, 0.25, 2, step, 1].map((first) => row(finest + 1, (level) => first * 2 ** level)),
    ...levels.map((boxes, level) => [
      ...[level, geometry(level), `${listText(boxes)}1`, domain(level)],
      ...[`${listText(boxes)}${time - 0.25}`, time - 0.25, time, time],
      ...[2, stem(level), stem(level).replace("New", "Old")],
    ]),
  ];
  const plot = [
    ["HyperCLaw-V1.1", variables.length, ...variables, 3, time, finest],
    [row(2, () => 0), row(2, () => side), row(finest - 1, () => 2), row(finest, domain)],
    [row(finest, (level) => step * 2 ** level)],
    [...levels.map((_, level) => row(2, () => dx(level))), 0, 0],
    ...levels.map((boxes, level) => [
      ...[`${level} ${boxes.length} ${time}`, step * 2 ** level],
      ...boxes.flatMap(({ lo, hi }) =>
        lo.map((first, i) => `${first * dx(level)} ${(hi[i] + 1) * dx(level)}`)
      ),
      stem(level),
    ]),
  ];
  levels.forEach((_, level) => writeLevel(join(folder, stem(level)), content, level));
  writeFileSync(
    join(folder, "Header"),
    `${(isCheckpoint ? checkpoint : plot).flat().join("\n")}\n`,
  );
}
