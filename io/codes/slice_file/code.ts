/** Slice files as a simulation: one file for each time, or one for each variable too. */
import { dirname } from "node:path";
import { InputError } from "../../../core/errors.ts";
import { coveredPatchesOf } from "../../../core/grid/leaves.ts";
import { finestLevel, type Patch } from "../../../core/grid/patch.ts";
import { groupBy } from "../../../core/math/arrays.ts";
import { once } from "../../../core/math/memo.ts";
import { boxOfSize } from "../../../core/slice/box.ts";
import { type Domain, parseSymmetryList, statedBy } from "../../catalog/domain.ts";
import { Attributes } from "../../containers/hdf5/file.ts";
import type { Hdf5Reader } from "../../containers/hdf5/reader.ts";
import { gridSnapshot } from "../../grids/grid_snapshot.ts";
import { OTHER_SIGN, type StoredGrids } from "../../grids/stored_grids.ts";
import { listOf } from "../../text.ts";
import { boxReader } from "../box_reader.ts";
import type { Code, Snapshot, Survey, Version } from "../code.ts";
import { type FieldSource, hdf5Box, readableInfo } from "../hdf5_box.ts";
import { readHdf5Files } from "../hdf5_files.ts";
import { combinationsOf, fieldsAmong, isKept } from "../versions.ts";
import { notesIn } from "./extract_notes.ts";
import {
  extrasUnder,
  FIELDS,
  GAUGE,
  type Group,
  latticeOf,
  readSliceFile,
  SLICE_FORMAT,
  type SliceFile,
} from "./file.ts";
import { unwrittenWarnings } from "./unwritten.ts";

export const sliceFile: Code = {
  name: "slice file",
  // A user who converted a code's output means the conversion.
  hasPrecedence: true,
  whatToSave: [
    "A slice file needs the twelve 3D arrays gxx … gzz and kxx … kzz, and for rates also alp, betax, betay and betaz; see docs/formats.md.",
  ],
  async open(listing) {
    const { hdf5, files, unreadable } = await readHdf5Files(listing, readSliceFile);
    const index = byIteration(files);
    const alone = groupBy(files.filter(({ groups }) => groups.length === 0), placeOf);
    return {
      paths: files.map(({ path }) => path),
      unreadable,
      versions: () =>
        index.flatMap(([iteration, all]) =>
          setsOf(all).map((set) =>
            versionOf(hdf5, [...set, ...alone.get(placeOf(set[0])) ?? []], iteration)
          )
        ),
      files: () =>
        files.map(({ path, dimensions, groups, gaugeGroups }) => ({
          path,
          format: SLICE_FORMAT,
          dimensions,
          variables: [...new Set([...groups, ...gaugeGroups].flatMap(({ fields }) => fields))].map((
            f,
          ) => `ADMBASE::${f}`),
        })),
      extrasIn: (path, kept) =>
        hdf5.with(path, (file) => [...new Set(extrasUnder(file, ""))])
          .filter((name) => !isKept(name.toLowerCase(), [GAUGE], kept)),
      survey: () => survey(hdf5, files),
      close: () => hdf5.close(),
    };
  },
};

/** A file of the lapse or the shift alone belongs to the slice that has this in common with it. */
function placeOf({ path, time, iteration }: SliceFile): string {
  return `${time} ${iteration} ${dirname(path)}`;
}

function holding(field: string, files: readonly SliceFile[]): SliceFile[] {
  return files.filter(({ groups }) => groups.some(({ fields }) => fields.includes(field)));
}

/** The files with 3D data. Those without an iteration are counted in the order of their times. */
function byIteration(files: readonly SliceFile[]): [number, SliceFile[]][] {
  const unnumbered = files.filter(({ iteration }) => iteration === undefined);
  const times = [...new Set(unnumbered.map(({ time }) => time))].sort((a, b) => a - b);
  const counts = new Map(times.map((time, k) => [time, k]));
  const solid = files.filter(({ groups, dimensions }) => groups.length > 0 && dimensions === 3);
  return [...groupBy(solid, ({ iteration, time }) => iteration ?? counts.get(time) ?? 0)]
    .sort(([a], [b]) => a - b);
}

function domainIn({ path, symmetry }: SliceFile): Domain {
  return {
    ...statedBy(parseSymmetryList(symmetry, path), path),
    source: symmetry.trim() ? path : undefined,
  };
}

/** The sets of files that each make up a slice. */
function setsOf(files: readonly SliceFile[]): SliceFile[][] {
  const holders = files.map((file) => ({
    file,
    path: file.path,
    variables: FIELDS.filter((field) => holding(field, [file]).length > 0),
    traits: [dirname(file.path)],
  }));
  return combinationsOf(holders, () => FIELDS).map((combination) => {
    const used = new Set(combination.values());
    return holders.filter((holder) => used.has(holder)).map(({ file }) => file);
  }).filter((set) => set.length > 0);
}

function versionOf(hdf5: Hdf5Reader, files: readonly SliceFile[], iteration: number): Version {
  const paths = files.map(({ path }) => path);
  const groups = files.flatMap((file) => file.groups);
  const missing = FIELDS.filter((field) => holding(field, files).length === 0);
  return {
    iteration,
    isCounted: files.every(({ isCounted }) => isCounted),
    isCheckpoint: false,
    path: paths[0],
    files: () => paths,
    stream: dirname(paths[0]),
    lacking: missing.length / FIELDS.length,
    finestLevel: () => finestLevel(groups),
    time: () => files[0].time,
    read() {
      if (missing.length > 0) {
        throw new InputError(
          `Cannot find ${listOf(missing, 12)} at iteration ${iteration} in ${listOf(paths, 3)}`,
        );
      }
      const isRepeated = FIELDS.some((field) => holding(field, files).length > 1);
      if (isRepeated || files.some(({ time }) => time !== files[0].time)) {
        const cause = isRepeated ? "they repeat a variable" : "they are at different times";
        throw new InputError(
          `Cannot combine ${listOf(paths, 3)} at iteration ${iteration}: ${cause}`,
        );
      }
      return snapshotOf(hdf5, files);
    },
  };
}

function snapshotOf(hdf5: Hdf5Reader, files: readonly SliceFile[]): Snapshot {
  const [first] = holding(FIELDS[0], files);
  const groups = files.flatMap((file) => file.groups);
  const levels = [...groupBy(groups, ({ level }) => level)];
  const partial = levels
    .filter(([, own]) => new Set(own.flatMap(({ fields }) => fields)).size < FIELDS.length)
    .map(([level]) => level);
  if (partial.length === levels.length) {
    throw new InputError(
      `Cannot use ${first.path}: no refinement level contains all the variables`,
    );
  }
  const usable = groups.filter(({ level }) => !partial.includes(level));
  const byName = [...groupBy(usable, ({ name }) => name).values()];
  const boxes = byName.map((parts) => patchOf(hdf5, parts));
  const leftOut = `Level ${listOf(partial)} lacks some variables in ${first.path}, and is left out`;
  const patches = boxes.map(({ patch }) => patch);
  const isSingle = [boxes[0].stored(), ...boxes].some(({ isSingle }) => isSingle);
  const warnings = [...partial.length > 0 ? [leftOut] : [], ...unwrittenWarnings(hdf5, usable)];
  const gaugeGroups = files.flatMap((file) => file.gaugeGroups);
  const fieldsWith = (complete: (own: Patch[], count: number) => Patch[]): StoredGrids["fields"] =>
    fieldsAmong(
      [GAUGE],
      (name) => gaugeGroups.some(({ fields }) => fields.includes(name)),
      (names) => {
        const holders = gaugeGroups.filter(({ fields }) =>
          fields.some((name) => names.includes(name))
        );
        const own = [...groupBy(holders, ({ name }) => name).values()];
        return complete(own.map((parts) => patchOf(hdf5, parts, false, names).patch), names.length);
      },
    );
  const common = {
    time: first.time,
    precision: isSingle ? "single" as const : "double" as const,
    domain: domainIn(first),
  };
  const notes = hdf5.with(first.path, (file) => notesIn(new Attributes(file, "/"), first.path));
  if (notes) {
    const all = [...notes.warnings, ...warnings];
    const domain = { ...common.domain, cell: notes.cell };
    return gridSnapshot({
      ...common,
      ...notes,
      domain,
      patches,
      fields: fieldsWith((own) => own),
      warnings: all,
      isExtract: true,
    });
  }
  const coveredPatches = coveredPatchesOf(patches, FIELDS.length);
  return gridSnapshot({
    ...common,
    patches: [...patches, ...coveredPatches],
    fields: fieldsWith((own, count) => [...own, ...coveredPatchesOf(own, count)]),
    restricts: coveredPatches.length > 0,
    description: "ADM",
    otherReadings: [{
      difference: `the other order of "axes" in ${first.path}. That attribute is the order that ` +
        'h5py and h5dump show, so Fortran, Julia and Matlab need "zyx" for an array indexed (x, y, z)',
      changes() {
        const others = byName.map((parts) => patchOf(hdf5, parts, true).patch);
        return { patches: [...others, ...coveredPatchesOf(others, FIELDS.length)] };
      },
    }, OTHER_SIGN],
    warnings,
  });
}

/** One box, from the groups of its name in each file. All but its first array are checked when it is read. */
function patchOf(
  hdf5: Hdf5Reader,
  parts: readonly Group[],
  reversesAxes = false,
  names = FIELDS,
): { patch: Patch; isSingle: boolean; stored(): { isSingle: boolean } } {
  const [{ path, name, level, isBuffer }] = parts;
  const lattices = parts.map((part) =>
    latticeOf(hdf5, { ...part, datasets: part.datasets.slice(0, 1) }, reversesAxes)
  );
  const [lattice] = lattices;
  const other = lattices.findIndex((own) => JSON.stringify(own) !== JSON.stringify(lattice));
  if (other >= 0) {
    throw new InputError(
      `Cannot combine ${path} with ${parts[other].path}: they are on different grids`,
    );
  }
  const sources = names.map((field): FieldSource => {
    const part = parts.find(({ fields }) => fields.includes(field));
    if (!part) throw new InputError(`Cannot read ${path}: ${name}${field} is missing`);
    return {
      path: part.path,
      dataset: part.datasets[part.fields.indexOf(field)],
      shift: [0, 0, 0],
    };
  });
  const stored = once(() => {
    for (const part of parts) latticeOf(hdf5, part);
    return hdf5Box(hdf5, sources, { ...lattice, allowsFill: true });
  });
  const reader = once(() => boxReader(stored()));
  const read: Patch["read"] = (...request) => reader()(...request);
  const sourceOf = (field: number): string => sources[field].path;
  const { origin, spacing, size } = lattice;
  const isSingle = readableInfo(hdf5, sources[0].path, sources[0].dataset).floatBytes === 4;
  const trust = isBuffer && { valid: [], fallback: boxOfSize(size) };
  return { patch: { level, origin, spacing, size, read, sourceOf, ...trust }, isSingle, stored };
}

function survey(hdf5: Hdf5Reader, files: readonly SliceFile[]): Survey {
  const index = byIteration(files);
  const first = index.at(0)?.[1][0];
  return {
    iterations: index.map(([iteration, [{ time }]]) => ({ iteration, time })),
    boxes: first?.groups.map((group) => ({ ...latticeOf(hdf5, group), level: group.level })) ?? [],
    domain: first && domainIn(first),
    warnings: [],
  };
}
