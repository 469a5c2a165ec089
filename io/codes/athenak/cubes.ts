/** AthenaK's interpolated boxes: `cart` files and horizon dumps. Neither records the run's parameters. */
import { basename, dirname, join, resolve } from "node:path";
import { InputError } from "../../../core/errors.ts";
import { extent, range } from "../../../core/math/arrays.ts";
import { add, type Vec3, vec3 } from "../../../core/math/vector.ts";
import { boxOfSize, countOf, indicesOf, shifted, sizeOf } from "../../../core/slice/box.ts";
import type { Lattice, Patch } from "../../../core/grid/patch.ts";
import type { Box } from "../../../core/slice/slice.ts";
import { expect, floatsOf, type RawFile, TRUNCATED, withFile } from "../../containers/bytes.ts";
import { parseNumber, readText } from "../../text.ts";
import { boxReader, type StoredBox } from "../box_reader.ts";
import { VARIABLES } from "./variables.ts";
import { type DumpPlace, placeOn, readTrackerFile } from "./tracker.ts";

export const DUMP_FILE = "etk_output_file.dat";

export interface Cube {
  path: string;
  form: "cart" | "dump";
  cycle: number;
  time: number;
  variables: readonly string[];
  isSingle: boolean;
  /** True for a dump whose center is not on record. */
  isGuessed?: boolean;
  /** A dump's own time, before its tracker is consulted. */
  statedTime?: number;
  /** Throws where the points cannot be used. */
  lattice(): Lattice;
  /** Where the first variable begins. The others follow it. */
  valuesAt: number;
  warnings: string[];
}

/** Both ends of each axis are points. */
function latticeAbout(center: Vec3, reach: Vec3, size: Vec3): Lattice {
  return {
    origin: add(center, reach, -1),
    spacing: vec3((i) => 2 * reach[i] / (size[i] - 1)),
    size,
  };
}

/** It has no magic number, so undefined where the header makes no sense. */
export function readCartHeader(path: string, file: RawFile): Cube | undefined {
  if (file.size < 56) return undefined;
  const head = file.at(0, 56);
  const size = vec3((i) => head.int(32 + 4 * i, 4));
  const namesBytes = head.uint(52, 4);
  // These were typed in decimal, and stored in single precision.
  const typed = (at: number): number => Number(head.float(at, 4).toPrecision(7));
  if (namesBytes > Math.min(2 ** 16, file.size - 56)) return undefined;
  const variables = file.at(56, namesBytes).text().trim().split(" ");
  const cycle = head.int(0, 4);
  const time = typed(4);
  const isPlausible = variables.length === head.int(48, 4) &&
    variables.every((name) => /^\w+$/.test(name));
  if (!isPlausible || cycle < 0 || !Number.isFinite(time)) return undefined;
  const valuesAt = 56 + namesBytes;
  const { size: fileSize } = file;
  const lattice = (): Lattice =>
    withFile(path, () => {
      expect(
        head.uint(44, 1) === 0,
        "its points are Chebyshev's. Set chebyshev = false in its output block, or save file_type = bin",
      );
      expect(size.every((points) => points > 1), "it is not 3D");
      const length = valuesAt + 4 * variables.length * countOf(boxOfSize(size));
      expect(fileSize === length, fileSize < length ? TRUNCATED : undefined);
      return latticeAbout(vec3((i) => typed(8 + 4 * i)), vec3((i) => typed(20 + 4 * i)), size);
    });
  return {
    path,
    form: "cart",
    cycle,
    time,
    variables,
    isSingle: true,
    lattice,
    valuesAt,
    warnings: [],
  };
}

/** The folder of the run, and the number of the tracker, from `horizon_<n>/output_<k>`. */
export function placeOfDump(path: string): { run: string; tracker?: string; count: number } {
  const folder = dirname(path);
  const [, count = 0] = /output_(\d+)$/.exec(basename(resolve(folder))) ?? [];
  const tracker = /^horizon_(\d+)$/.exec(basename(resolve(folder, "..")))?.[1];
  return {
    run: tracker === undefined ? folder : join(folder, "..", ".."),
    tracker,
    count: Number(count),
  };
}

function placeInTime(path: string, time: number, trackOf: typeof readTrackerFile): DumpPlace {
  const { run, tracker = "0", count } = placeOfDump(path);
  const track = trackOf(run, tracker);
  const moment = track && placeOn(track, { path, time, count });
  if (moment) return moment;
  const lack = track
    ? `${track.source} has no rows`
    : `there is no tracker's file *.co_${tracker}.txt in ${run}`;
  const warning = `The center of ${path} is taken to be 0, and its time is one step early: ${lack}`;
  return { cycle: count, time, center: [0, 0, 0], isGuessed: true, warnings: [warning] };
}

const DUMP_VARIABLES = ["alpha", "betax", "betay", "betaz"].map((name) => `adm_${name}`).concat(
  VARIABLES.adm,
);

/** The `.par` file beside a dump gives its size. It looks like a Cactus run's, and is not one of this run. */
export function readDumpHeader(path: string, file: RawFile, trackOf = readTrackerFile): Cube {
  const stated = file.at(0, 12).float(4, 8);
  const { size: fileSize } = file;
  expect(Number.isFinite(stated));
  const { center, ...moment } = placeInTime(path, stated, trackOf);
  const lattice = (): Lattice => {
    const source = join(dirname(path), "ET_analyze_BHaH_data_horizon.par");
    const text = readText(source);
    const [points, reach] = ["Driver::global_nsize", "grid::xmax"].map((name) => {
      const value = parseNumber(
        new RegExp(`^\\s*${name}\\s*=([^#\\n]*)`, "im").exec(text)?.[1] ?? "",
      );
      if (value !== undefined && value > 0) return value;
      throw new InputError(`Cannot read ${source}: it gives no ${name}`);
    });
    const length = 12 + 8 * DUMP_VARIABLES.length * points ** 3;
    if (fileSize !== length) {
      const cause = fileSize < length
        ? TRUNCATED
        : `it does not contain the ${points}³ points of ${source}`;
      throw new InputError(`Cannot read ${path}: ${cause}`);
    }
    return latticeAbout(center, [reach, reach, reach], [points, points, points]);
  };
  return {
    path,
    form: "dump",
    ...moment,
    statedTime: stated,
    variables: DUMP_VARIABLES,
    isSingle: false,
    lattice,
    valuesAt: 12,
  };
}

/** Planes of a cube that are read together. */
const SLAB = 16;

/** `cubes` has one for each variable, all on one lattice. Points outside the domain hold 0, and are cut off, as in the patch `like`. */
export function cubePatch(
  cubes: readonly Cube[],
  variables: readonly string[],
  level: number,
  like?: Lattice,
): Patch {
  const lattice = cubes[0].lattice();
  const { size } = lattice;
  const transposed = cubes[0].form === "dump";
  // x varies fastest in a cart file, and z in a dump.
  const slow = transposed ? 0 : 2;
  const plane = countOf(boxOfSize(size)) / size[slow];
  const fetch: StoredBox["fetch"] = ({ lo, hi }) =>
    cubes.map(({ path, valuesAt, isSingle, variables: held }, field) => {
      const bytes = isSingle ? 4 : 8;
      const first = held.indexOf(variables[field]) * size[slow] + lo[slow];
      const length = (hi[slow] - lo[slow] + 1) * plane * bytes;
      return floatsOf(
        withFile(path, (file) => file.read(valuesAt + first * plane * bytes, length)).bytes,
        bytes,
      );
    });
  const tile = vec3((i) => i === slow ? SLAB : size[i]);
  const read = boxReader({ size, tile, transposed, fields: cubes.length, fetch });
  const filled = like
    ? boxOfSize(
      like.size,
      vec3((i) => Math.round((like.origin[i] - lattice.origin[i]) / lattice.spacing[i])),
    )
    : filledPart(size, (box) => read(box, 1).filter((_, k) => k % cubes.length === 0));
  if (!filled) throw new InputError(`Cannot use ${cubes[0].path}: its box lies outside the domain`);
  return {
    origin: vec3((i) => lattice.origin[i] + filled.lo[i] * lattice.spacing[i]),
    spacing: lattice.spacing,
    size: sizeOf(filled),
    level,
    read: (box, step, out) => read(shifted(box, filled.lo), step, out),
    sourceOf: (field) => cubes[field].path,
  };
}

/** The box in which γ_xx is not 0. The domain is a box, so three lines through one such point give it. */
function filledPart(size: Vec3, xxIn: (box: Box) => Float64Array): Box | undefined {
  const probes = indicesOf(boxOfSize([3, 3, 3])).map((place) =>
    vec3((i) => (size[i] - 1) * place[i] >> 1)
  );
  const inside = probes.find((point) => xxIn({ lo: point, hi: point })[0] !== 0);
  if (!inside) return undefined;
  const ends = [0, 1, 2].map((axis) => {
    const line = xxIn({
      lo: vec3((i) => i === axis ? 0 : inside[i]),
      hi: vec3((i) => i === axis ? size[i] - 1 : inside[i]),
    });
    return extent(range(0, line.length - 1).filter((k) => line[k] !== 0));
  });
  return { lo: vec3((i) => ends[i][0]), hi: vec3((i) => ends[i][1]) };
}
