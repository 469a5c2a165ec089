/** The files of one time as patches. */
import { InputError } from "../../../core/errors.ts";
import { FACTORS, powerFactor } from "../../../core/grid/evolved_variables.ts";
import type { Patch } from "../../../core/grid/patch.ts";
import { cached, memoize, once } from "../../../core/math/memo.ts";
import { COMPONENT_NAMES } from "../../../core/math/symmetric.ts";
import type { Vec3 } from "../../../core/math/vector.ts";
import { UNKNOWN_DOMAIN } from "../../catalog/domain.ts";
import type { Hdf5Reader } from "../../containers/hdf5/reader.ts";
import { gridSnapshot } from "../../grids/grid_snapshot.ts";
import { OTHER_FACTORS, type StoredGrids } from "../../grids/stored_grids.ts";
import { listOf } from "../../text.ts";
import type { AthenaInput } from "../athinput.ts";
import { boxReader } from "../box_reader.ts";
import type { Centring, CodeOptions, Snapshot } from "../code.ts";
import { hdf5Box, readableInfo } from "../hdf5_box.ts";
import { keyOf, Octree } from "../octree.ts";
import { fieldsAmong, type Gauge } from "../versions.ts";
import { centringOf } from "../../grids/centring.ts";
import { type AthenaFile, blocksOf } from "./file.ts";

const tensor = (prefix: string): string[] => COMPONENT_NAMES.map((name) => prefix + name);

/** In order of preference. `z4c.gxx` is the conformal metric. */
export const VARIABLES = {
  adm: [...tensor("adm.g"), ...tensor("adm.K")],
  z4c: [...tensor("z4c.g"), ...tensor("z4c.A"), "z4c.chi", "z4c.Khat", "z4c.Theta"],
};
export type VariableSet = keyof typeof VARIABLES;

export const GAUGES: Gauge[] = ["adm", "z4c"].map((set) => ({
  lapse: [`${set}.alpha`],
  shift: [..."xyz"].map((x) => `${set}.beta${x}`),
}));

/** Ghosts are never used: toward a coarser level they are rough, and behind a reflection some are wrong. */
function patchesOf(
  hdf5: Hdf5Reader,
  files: readonly AthenaFile[],
  names: readonly string[],
  centring: Centring,
): Patch[] {
  const [{ root, lattice }] = files;
  const sourceOf = (field: number): string => files[field].path;
  const differ = (file: AthenaFile): InputError =>
    new InputError(
      `Cannot combine ${file.path} with ${files[0].path}: they are on different meshes`,
    );
  const content = (
    size: Vec3,
    placeIn: (file: AthenaFile) => [block: number, shift: Vec3],
  ): Pick<Patch, "read" | "sourceOf"> => {
    const reader = once(() => {
      const sources = files.map((file, v) => ({
        ...file.sourceOf(names[v], placeIn(file)[0]),
        shift: placeIn(file)[1],
      }));
      return boxReader(hdf5Box(hdf5, sources, { size, transposed: !root }));
    });
    return { read: (...request) => reader()(...request), sourceOf };
  };
  const odd = files.find((file) =>
    JSON.stringify([file.root, file.lattice]) !== JSON.stringify([root, lattice])
  );
  if (odd) throw differ(odd);
  if (!root) {
    return lattice
      ? [{ ...lattice, level: 0, ...content(lattice.size, () => [0, [0, 0, 0]]) }]
      : [];
  }
  const blocksIn = memoize((file: AthenaFile) => blocksOf(hdf5, file));
  const { leaves, cells } = blocksIn(files[0]);
  for (const file of new Set(files)) {
    const own = blocksIn(file);
    if (
      String(own.cells) !== String(cells) || [...leaves.keys()].some((key) => !own.leaves.has(key))
    ) throw differ(file);
  }
  return new Octree(root.box, root.total, cells, centring).patchesOf(
    [...leaves.values()],
    names.length,
    (leaf, size) =>
      content(
        size,
        (file) => [blocksIn(file).leaves.get(keyOf(leaf))?.index ?? 0, blocksIn(file).ghosts],
      ),
  );
}

export function snapshotOf(
  hdf5: Hdf5Reader,
  { set, holders, parameters, warnings }: {
    set: VariableSet;
    holders: ReadonlyMap<string, AthenaFile>;
    parameters?: AthenaInput;
    warnings: string[];
  },
  options: CodeOptions,
): Snapshot {
  const names = VARIABLES[set];
  const missing = names.filter((name) => !holders.has(name));
  const filesOf = (own: readonly string[]): AthenaFile[] =>
    own.flatMap((name) => holders.get(name) ?? []);
  const [{ path, time, root }] = filesOf(names);
  if (missing.length > 0) {
    throw new InputError(`Cannot find ${listOf(missing, 15)} in ${path} or beside it`);
  }
  // γ_ij = χ^(4/p) g_ij and K = K̂ + 2Θ. The command line may override p, so the constraints check it.
  const power = parameters?.number("z4c/chi_psi_power", -4) ?? -4;
  const factor = options.conformalFactor
    ? FACTORS[options.conformalFactor]
    : powerFactor(4 / power);
  const stated = parameters?.domain ?? UNKNOWN_DOMAIN;
  const isSingle = (name: string): boolean => {
    const { path, dataset } = (holders.get(name) as AthenaFile).sourceOf(name, 0);
    return readableInfo(hdf5, path, dataset).floatBytes === 4;
  };
  const made = new Map<Centring, StoredGrids>();
  const gridsAs = (centring: Centring): StoredGrids =>
    cached(made, centring, () => ({
      time,
      patches: patchesOf(hdf5, filesOf(names), names, centring),
      fields: fieldsAmong(GAUGES, (name) =>
        holders.has(name), (own) =>
        patchesOf(hdf5, filesOf(own), own, centring)),
      description: `GR-Athena++ ${set} (${root ? `${centring}-centred` : "box"})`,
      ...set === "z4c" &&
        { variables: { factor, traceWeights: [1, 2] }, otherReadings: OTHER_FACTORS },
      precision: names.some(isSingle) ? "single" : "double",
      restricts: centring === "cell",
      domain: { ...stated, box: root?.box ?? stated.box },
      warnings,
    }));
  const centring = options.centring ?? (root ? centringOf(gridsAs) : "vertex");
  if (!centring) {
    warnings.push(
      `Neither ${path} nor its data show whether the values lie at vertices or at cells, and vertices are ` +
        "assumed. If the build has cells, all positions are half a step too low: pass --centring cell",
    );
  }
  return gridSnapshot(gridsAs(centring ?? "vertex"));
}
