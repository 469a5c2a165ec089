/** Seeded damage to the project's own samples, for each binary parser that we wrote. */
import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../core/errors.ts";
import { computedPatch } from "../core/grid/patch.ts";
import { seededRandom } from "../core/math/random.ts";
import { vec3 } from "../core/math/vector.ts";
import { boxOfSize } from "../core/slice/box.ts";
import { MEANING } from "../io/codes/chombo_variables.ts";
import { observationsIn } from "../io/codes/spectre/observations.ts";
import { snapshotOf } from "../io/codes/spectre/snapshot.ts";
import { readVolumeFile } from "../io/codes/spectre/volume_file.ts";
import { Malformed } from "../io/containers/bytes.ts";
import { openClassic } from "../io/containers/hdf5/classic.ts";
import { type Hdf5File, type Range, Unwritten } from "../io/containers/hdf5/file.ts";
import { Hdf5Reader } from "../io/containers/hdf5/reader.ts";
import { withCatalog } from "../io/catalog/catalog.ts";
import { readShapes } from "../io/shapes/shape_file.ts";
import { describe } from "../run/info.ts";
import { kerr } from "../synthetic/kerr.ts";
import { VARIABLES as DENDRO } from "../io/codes/dendro/snapshot.ts";
import { VARIABLES as ATHENA } from "../io/codes/gr_athena/snapshot.ts";
import { elementsOf, wedges } from "../validate/element_meshes.ts";
import { toEvolved } from "../validate/evolved_fields.ts";
import { leavesOf, writeBinFile, writeCartFile, writeDump } from "./writers/athenak.ts";
import { writeCarpetXFile } from "./writers/carpetx.ts";
import { writeDendroStep } from "./writers/dendro.ts";
import { writeAthdf } from "./writers/gr_athena.ts";
import { writeGrteclynFolder } from "./writers/grteclyn.ts";
import { ROOT, SAMPLE } from "./shell.ts";
import { admVariables, writeVolumeFile } from "./writers/spectre.ts";
import { gridPoints, writeSpectreHorizons } from "./writers/spectre_surface.ts";

interface Target {
  /** Puts the sample into an empty folder, and gives the files to damage. */
  prepare(folder: string): string[] | Promise<string[]>;
  read(folder: string): unknown;
}

const DATA = join(ROOT, "io", "testdata");
const { values } = kerr({ mass: 0.3 }).slice;
const CUBE = { values, center: [0.1, 0.2, 0.3], reach: 1, points: 6 } as const;

const OCTREE = {
  values,
  box: { lo: [1, 1, 1], hi: [2, 2, 2] } as const,
  leaves: leavesOf([1, 1, 1], ({ level, place }) => level + place[0] + place[1] + place[2] < 2),
};

/** All that `info` and `analyze` read: the description, and every patch, coarsely and in one corner. */
function readSimulation(folder: string): Promise<void> {
  return withCatalog([folder], (simulation) => {
    describe(simulation);
    for (const { size, read } of simulation.load(simulation.firstIteration).patches) {
      read(boxOfSize(size), Math.ceil(Math.max(...size) / 4));
      read(boxOfSize(vec3((i) => Math.min(3, size[i]))), 1);
    }
  });
}

/** The catalog, the search for excisions, and the fields of one element, without the library. */
function readElements(folder: string): void {
  const hdf5 = new Hdf5Reader();
  try {
    const file = readVolumeFile(hdf5, join(folder, "Volume0.h5"));
    for (const observation of observationsIn(file ? [file] : [], []).observations) {
      const { slice } = snapshotOf(hdf5, observation).assemble({ name: "the sample" });
      slice.sample(Float64Array.of(1, 1, 0), "curvature");
    }
  } finally {
    hdf5.close();
  }
}

const ATTRIBUTES = ["origin", "active", "format", "time", "patchSuffixes", "prob_domain"];

function walk(file: Hdf5File, path: string, left: { objects: number }): void {
  for (const name of ATTRIBUTES) file.attribute(path, name);
  const members = file.members(path);
  for (const name of members ?? []) if (left.objects-- > 0) walk(file, `${path}/${name}`, left);
  if (members) return;
  const { shape, floatBytes } = file.info(path);
  if (floatBytes && shape.length > 0 && shape.length <= 3) {
    file.read(path, shape.map((n): Range => [0, Math.min(n, 20), 2]), true);
  } else file.text(path);
}

/** Our reader alone. Where it gives up, the library takes over, which is not ours to fuzz. */
function readClassic(folder: string): void {
  const file = openClassic(join(folder, "sample.h5"));
  try {
    walk(file, "", { objects: 40 });
  } catch (error) {
    if (!(error instanceof Malformed || error instanceof Unwritten)) throw error;
    throw new InputError(error.message);
  } finally {
    file.close();
  }
}

function hdf5Copy(source: string): Target {
  const prepare = (folder: string): string[] => {
    cpSync(source, join(folder, "sample.h5"));
    return [join(folder, "sample.h5")];
  };
  return { prepare, read: readClassic };
}

function adios2Copy(kind: string, parts: RegExp): Target {
  const prepare = (folder: string): string[] => {
    const copy = join(folder, `puncture.it00000008.${kind}`);
    cpSync(join(DATA, "carpetx", kind), folder, { recursive: true });
    return readdirSync(copy).filter((name) => parts.test(name)).map((name) => join(copy, name));
  };
  return { prepare, read: readSimulation };
}

function written(
  name: string,
  write: (path: string) => unknown,
  read: Target["read"] = readSimulation,
): Target {
  return {
    read,
    prepare: async (folder) => (await write(join(folder, name)), [join(folder, name)]),
  };
}

function grteclynFolder(layout: { version: number; isCheckpoint?: boolean }): Target {
  const prepare = (folder: string): string[] => {
    const output = join(folder, "run00000");
    const levels = [[boxOfSize([4, 4, 4])], [0, 2, 4].map((x) => boxOfSize([2, 4, 4], [x, 2, 0]))];
    writeGrteclynFolder(output, { values, spacing: 0.5, cells: 4, levels, ...layout });
    writeFileSync(join(folder, "params.txt"), "isPeriodic = 0 0 0\nlo_boundary = 1 1 \\\n 1\n");
    const parts = readdirSync(join(output, "Level_1")).map((name) => join(output, "Level_1", name));
    return [join(output, "Header"), ...parts, join(folder, "params.txt")];
  };
  return { prepare, read: readSimulation };
}

export const TARGETS: Record<string, Target> = {
  "HDF5 of Carpet": hdf5Copy(join(SAMPLE, "admbase-metric.file_0.h5")),
  "HDF5 of GRChombo": hdf5Copy(join(DATA, "grchombo-kerr", "KerrBHp_000000.3d.hdf5")),
  "HDF5 of CarpetX": written("sample.h5", (path) => {
    const patch = computedPatch(values, { origin: [1, 1, 1], spacing: [1, 1, 1], size: [7, 6, 6] });
    return writeCarpetXFile(path, patch);
  }, readClassic),
  "BP4": adios2Copy("bp4", /^md/),
  "BP5": adios2Copy("bp5", /md/),
  "Blosc2": adios2Copy("bp5", /^data/),
  "AthenaK bin": written("run.adm.00000.bin", (path) => {
    const leaves = leavesOf([2, 1, 1], ({ level, place }) => level + place[0] === 0);
    writeBinFile(path, {
      values,
      corner: [1, 1, 1],
      spacing: 0.5,
      cells: [2, 2, 2],
      roots: [2, 1, 1],
      leaves,
    });
  }),
  "AthenaK cart": written("run.adm.00000.bin", (path) => writeCartFile(path, CUBE)),
  "GR-Athena++": written(
    "run.adm.00000.athdf",
    (path) =>
      writeAthdf(path, {
        ...OCTREE,
        names: ATHENA.adm,
        roots: [1, 1, 1],
        cells: 4,
        centring: "vertex",
        ghosts: 1,
      }),
  ),
  ...Object.fromEntries(
    [false, true].map((isPacked): [string, Target] => [`Dendro-GR${isPacked ? " with zlib" : ""}`, {
      prepare: (folder) => [
        ...writeDendroStep(join(folder, "bssn_0"), {
          ...OCTREE,
          values: (points) => toEvolved(values(points), MEANING, (f) => 1 / f),
          names: DENDRO,
          order: 2,
          isPacked,
        }),
        join(folder, "bssn_0.pvtu"),
      ],
      read: readSimulation,
    }]),
  ),
  "AMReX plot file": grteclynFolder({ version: 1 }),
  "AMReX checkpoint": grteclynFolder({ version: 3, isCheckpoint: true }),
  "SpECTRE horizons": written(
    "Surfaces.h5",
    (path) => {
      const points = gridPoints([1, 2, 3], ([x]) => 1 + 0.1 * x * x, 4);
      return writeSpectreHorizons(path, {
        "AhA.vol": { lmax: 4, observations: [{ time: 0, points }] },
        "AhB_Ylm.dat": { frame: "Inertial", lmax: 2, rows: [[0, 1, 2, 3, 2, 3, 0.1]] },
      });
    },
    (folder) => readShapes(join(folder, "Surfaces.h5"), { time: 0 }),
  ),
  "SpECTRE": written("Volume0.h5", (path) => {
    const maps = wedges([0, 0, 0], () => 1, () => 2);
    const elements = elementsOf(maps.map((map) => ({ map, extents: [5, 5, 3] })));
    return writeVolumeFile(path, [{ elements, ...admVariables(values), isPlain: true }]);
  }, readElements),
  "AthenaK dump": {
    prepare(folder) {
      const dump = writeDump(folder, CUBE);
      return [...readdirSync(dump).map((name) => join(dump, name)), join(folder, "run.co_0.txt")];
    },
    read: readSimulation,
  },
};

/** Cuts the bytes short, or overwrites a few places, most often near the start, with telling values. */
function mutated(original: Uint8Array, random: () => number): Uint8Array {
  const below = (n: number): number => Math.floor(random() * n);
  const bytes = Uint8Array.from(original);
  if (random() < 0.1) return bytes.subarray(0, below(bytes.length));
  for (let count = 1 + below(4); count > 0; count--) {
    const at = below(Math.min(bytes.length, [100, 2000, 12000, Infinity][below(4)]));
    const value =
      [0, 0xff, 0x7f, 0x39, bytes[at] + 1, bytes[at] ^ 1 << below(8), below(256)][below(7)];
    bytes.fill(value, at, at + [1, 1, 1, 2, 4, 8][below(6)]);
  }
  return bytes;
}

/** No sample needs a larger array than this. */
const MOST_BYTES = 2 ** 25;

/** Runs `use` with array constructors that refuse a length which only a corrupt field can give. */
async function withSmallArrays(use: () => unknown): Promise<void> {
  const originals = { Uint8Array, Uint32Array, Float32Array, Float64Array };
  for (const [name, original] of Object.entries(originals)) {
    const construct = (_: unknown, args: unknown[], target: typeof Object): object => {
      if (
        Number(args.length === 1 && typeof args[0] === "number" && args[0]) *
            original.BYTES_PER_ELEMENT > MOST_BYTES
      ) {
        throw new RangeError(`Cannot allocate ${name}(${args[0]})`);
      }
      return Reflect.construct(original, args, target);
    };
    Object.assign(globalThis, { [name]: new Proxy(original, { construct }) });
  }
  try {
    await use();
  } finally {
    Object.assign(globalThis, originals);
  }
}

/** Throws at any outcome but a result or an input error. It gives the number of input errors. */
export async function fuzz(
  name: string,
  folder: string,
  seeds: readonly number[],
  announce: (seed: number) => void = () => {},
): Promise<number> {
  const { prepare, read } = TARGETS[name];
  const paths = await prepare(folder);
  await read(folder);
  let refused = 0;
  for (const seed of seeds) {
    const path = paths[seed % paths.length];
    const original = readFileSync(path);
    announce(seed);
    writeFileSync(path, mutated(original, seededRandom(seed)));
    try {
      await withSmallArrays(() => read(folder));
    } catch (error) {
      if (!(error instanceof InputError)) {
        throw new Error(`${name}, seed ${seed}`, { cause: error });
      }
      refused++;
    }
    writeFileSync(path, original);
  }
  return refused;
}
