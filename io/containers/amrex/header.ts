/** The `Header` of an AMReX plot file or checkpoint. Either is a folder, with one time and all levels. */
import { join } from "node:path";
import { type Vec3, vec3 } from "../../../core/math/vector.ts";
import { contains, sizeOf } from "../../../core/slice/box.ts";
import type { Box } from "../../../core/slice/slice.ts";
import { expect, parsing } from "../bytes.ts";
import { Scanner, textOf } from "./scanner.ts";

export const HEADER_FILE = "Header";

export interface Header {
  folder: string;
  isCheckpoint: boolean;
  /** In the order of storage. A checkpoint has no names. */
  variables: string[];
  time: number;
  /** The steps of level 0. */
  step: number;
  /** The faces of the domain. */
  domain: Box;
  /** Only a checkpoint records it. */
  periodic?: boolean[];
  /** Of each level that is present. */
  spacings: Vec3[];
}

export interface HeaderLevel {
  level: number;
  time: number;
  spacing: Vec3;
  /** Cell i has its center at domain.lo + (i + ½) · spacing. */
  boxes: Box[];
  /** The path of its files, without `_H` or `_D_00000`. */
  stem: string;
}

/** A header's top, and the way to read on through its long lists of boxes. */
interface Parsed extends Omit<Header, "folder"> {
  /** The domain in the indices of each level. */
  cells: Box[];
  nextLevel(level: number): Pick<HeaderLevel, "time" | "boxes" | "stem">;
}

function requireSolid(scanner: Scanner): void {
  const dimensions = scanner.count("the number of dimensions");
  expect(dimensions === 3, `the data are ${dimensions}D, and a horizon needs 3D output`);
}

function parsePlot(scanner: Scanner): Parsed {
  const variables = scanner.list(scanner.count("the number of variables"), () => scanner.line());
  requireSolid(scanner);
  const time = scanner.number("the time");
  const count = scanner.count("the finest level") + 1;
  const [lo, hi] = scanner.list(2, () => vec3(() => scanner.number("a corner of the domain")));
  scanner.list(count - 1, () => scanner.count("a refinement ratio"));
  const cells = scanner.list(count, () => scanner.box());
  const [step] = scanner.list(count, () => scanner.count("a number of steps"));
  const spacings = scanner.list(count, () => vec3(() => scanner.number("a spacing")));
  expect(scanner.word() === "0", "its coordinates are not Cartesian");
  scanner.word();
  const nextLevel: Parsed["nextLevel"] = (level) => {
    const boxCount = scanner.count("the number of boxes");
    const time = scanner.number("a level's time");
    scanner.word();
    const face = (i: number): number =>
      Math.round((scanner.number("a face of a box") - lo[i]) / spacings[level][i]);
    const boxes = scanner.list(boxCount, () => {
      const faces = scanner.list(3, (i) => [face(i), face(i)]);
      return { lo: vec3((i) => faces[i][0]), hi: vec3((i) => faces[i][1] - 1) };
    });
    return { time, boxes, stem: scanner.word() };
  };
  const domain = { lo, hi };
  return { isCheckpoint: false, variables, time, step, domain, spacings, cells, nextLevel };
}

/** `(0 (0,0,0)(dx,dy,dz) 1) (RealBox xlo xhi …)(box)P(0,0,0)`, where P marks the periodic axes. */
function parseGeometry(
  scanner: Scanner,
): { spacing: Vec3; domain: Box; cells: Box; periodic: boolean[] } {
  expect(scanner.word() === "0", "its coordinates are not Cartesian");
  scanner.list(3, () => scanner.word());
  const spacing = vec3(() => scanner.number("a spacing"));
  scanner.word();
  scanner.keyword("RealBox");
  const faces = scanner.list(6, () => scanner.number("a face of the domain"));
  const domain = { lo: vec3((i) => faces[2 * i]), hi: vec3((i) => faces[2 * i + 1]) };
  const cells = scanner.box();
  scanner.keyword("P");
  return { spacing, domain, cells, periodic: scanner.list(3, () => scanner.count("0 or 1") > 0) };
}

/** One group of variables. It has a stem for the new time, and may have one for the step before. */
function parseState(scanner: Scanner): ReturnType<Parsed["nextLevel"]> {
  scanner.box();
  const boxes = scanner.boxes();
  const [, , , time] = scanner.list(4, () => scanner.number("a level's time"));
  const [stem] = scanner.list(scanner.count("the number of stored times"), () => scanner.word());
  return { time, boxes, stem };
}

function parseCheckpoint(scanner: Scanner): Parsed {
  requireSolid(scanner);
  const time = scanner.number("the time");
  const allowed = scanner.count("the highest level allowed") + 1;
  const count = scanner.count("the finest level") + 1;
  expect(count <= allowed, "it has more levels than it allows");
  const geometries = scanner.list(allowed, () => parseGeometry(scanner)).slice(0, count);
  // The ratios; then for each level the time step, its least value and the substeps.
  scanner.list(3 * (allowed - 1) + 3 * allowed, () => scanner.word());
  const [step] = scanner.list(2 * allowed, () => scanner.count("a number of steps"));
  return {
    isCheckpoint: true,
    variables: [],
    time,
    step,
    domain: geometries[0].domain,
    periodic: geometries[0].periodic,
    spacings: geometries.map(({ spacing }) => spacing),
    cells: geometries.map(({ cells }) => cells),
    nextLevel() {
      parseGeometry(scanner);
      scanner.boxes();
      const [first] = scanner.list(scanner.count("a number of states"), () => parseState(scanner));
      expect(first?.stem, "it stores no variables");
      return first;
    },
  };
}

/** Undefined for a file of that name in another format, such as that of AMReX's particles. */
function parseHeader<T>(
  folder: string,
  use: (parsed: Parsed, scanner: Scanner) => T,
): T | undefined {
  const path = join(folder, HEADER_FILE);
  const scanner = new Scanner(textOf(path));
  return parsing(path, () => {
    const format = scanner.line();
    const isPlot = format === "HyperCLaw-V1.1";
    if (!isPlot && format !== "CheckPointVersion_1.0") return undefined;
    const parsed = isPlot ? parsePlot(scanner) : parseCheckpoint(scanner);
    const { domain: { lo, hi }, spacings, cells } = parsed;
    spacings.forEach((spacing, level) => {
      // A build in single precision rounds the spacing.
      const fits = sizeOf(cells[level]).every((size, i) =>
        spacing[i] > 0 && Math.abs(size * spacing[i] / (hi[i] - lo[i]) - 1) < 1e-6
      );
      expect(fits, `the spacing of level ${level} does not fit the domain`);
    });
    return use(parsed, scanner);
  });
}

export function readHeader(folder: string): Header | undefined {
  return parseHeader(folder, ({ cells: _, nextLevel: __, ...header }) => ({ ...header, folder }));
}

/** The coarsest first. A run may have millions of boxes in all, so `Header` does not keep them. */
export function readLevels({ folder }: Header): HeaderLevel[] {
  const levels = parseHeader(
    folder,
    ({ spacings, cells, nextLevel }, scanner) =>
      spacings.map((spacing, level) => {
        scanner.keyword(String(level));
        const { time, boxes, stem } = nextLevel(level);
        const outside = boxes.findIndex((box) => !contains(cells[level], box));
        expect(outside < 0, `box ${outside} of level ${level} does not lie in the domain`);
        expect(/^\w+\/\w+$/.test(stem), `expected the files of level ${level}, as Level_0/Cell`);
        return { level, time, spacing, boxes, stem: join(folder, stem) };
      }),
  );
  return levels ?? [];
}
