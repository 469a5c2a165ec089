/** One observation, joined from the files of all nodes. */
import type { StoredElement } from "../../../core/elements/element.ts";
import { elementSlice } from "../../../core/elements/element_slice.ts";
import { InputError } from "../../../core/errors.ts";
import { groupBy } from "../../../core/math/arrays.ts";
import { formatVector } from "../../../core/math/vector.ts";
import type { Hdf5File } from "../../containers/hdf5/file.ts";
import type { Hdf5Reader } from "../../containers/hdf5/reader.ts";
import { listOf } from "../../text.ts";
import type { Snapshot } from "../code.ts";
import type { Observation } from "./observations.ts";
import { Columns } from "./columns.ts";
import {
  blockShares,
  finestGrid,
  type Piece,
  type PlacedElement,
  pointsIn,
  readLayout,
  refusal,
} from "./layout.ts";
import { ADVICE, bestSetIn, COORDINATES, gaugeIn } from "./variables.ts";

export function snapshotOf(hdf5: Hdf5Reader, observation: Observation): Snapshot {
  const { pieces, time, variables, broken } = observation;
  const { set, missing } = bestSetIn(variables);
  if (missing.length > 0) {
    const tensors = [...new Set(missing.map((name) => name.split("_")[0]))];
    const names = missing.length > 5 ? tensors : missing;
    throw refusal(
      pieces[0],
      `${set.description} are needed, and ${listOf(names)} was not saved. ${ADVICE}`,
    );
  }
  if (broken.length > 0) throw new InputError(broken[0].message);
  const isSingle = { coordinates: false, fields: false };
  const elements = finestGrid(pieces.flatMap((piece) =>
    hdf5.with(piece.path, (file) => {
      const layout = readLayout(file, piece);
      if (leastBytes(file, piece, COORDINATES, pointsIn(layout)) < 8) isSingle.coordinates = true;
      if (leastBytes(file, piece, set.datasets, pointsIn(layout)) < 8) isSingle.fields = true;
      return layout;
    })
  ));
  requireWholeBlocks(elements, observation);
  const columns = new Columns(hdf5);
  return {
    time,
    description: set.description,
    precision: isSingle.coordinates || isSingle.fields ? "single" : "double",
    patches: [],
    warnings: missingNodeWarnings(observation),
    excerpt() {
      const [first] = elements.toSorted((a, b) => a.id < b.id ? -1 : 1);
      const [values] = columns.read([first], [...COORDINATES, ...set.datasets]);
      return [elements.length, ...values.map((all) => [all[0], all[all.length >> 1]])];
    },
    assemble({ name, symmetry = [] }) {
      if (symmetry.length > 0) {
        throw new InputError(
          `Cannot use the symmetry ${
            symmetry.join(",")
          } on ${name}: SpECTRE saves its whole domain`,
        );
      }
      const read = (indices: readonly number[], names: readonly string[]): Float64Array[][] =>
        columns.read(indices.map((e) => elements[e]), names);
      const slice = elementSlice(
        withCoordinates(elements, columns),
        (indices) => read(indices, set.datasets).map(set.toFields),
        { isSingle, name, fields: gaugeIn(variables, read) },
      );
      const [gap] = slice.gaps;
      if (gap) throw incomplete(observation, `the elements leave a gap at ${formatVector(gap)}`);
      return { slice, symmetries: [] };
    },
  };
}

/** The size of the least precise numbers among some datasets, each of which must have `count`. */
function leastBytes(
  file: Hdf5File,
  piece: Piece,
  datasets: readonly string[],
  count: number,
): number {
  const present = file.members(piece.group) ?? [];
  return Math.min(...datasets.map((name) => {
    if (!present.includes(name)) throw refusal(piece, `${name} is missing`);
    const { shape, floatBytes } = file.info(`${piece.group}/${name}`);
    if (!floatBytes) throw refusal(piece, `${name} does not contain floating-point numbers`);
    if (shape.length === 1 && shape[0] === count) return floatBytes;
    throw refusal(piece, `the extents give ${count} points, and ${name} has ${shape.join(" × ")}`);
  }));
}

function withCoordinates(elements: readonly PlacedElement[], columns: Columns): StoredElement[] {
  return columns.read(elements, COORDINATES, { once: true }).map((coordinates, e) => {
    const { id, piece, extents, nodes } = elements[e];
    return { name: `element ${id} of ${piece.path}`, extents, nodes, coordinates };
  });
}

function incomplete({ pieces, time }: Observation, cause: string): InputError {
  const paths = listOf(pieces.map(({ path }) => path), 4);
  return new InputError(
    `Cannot use ${paths} at time ${time}: ${cause}. Most likely the file of a node is missing, ` +
      "or was not written to the end",
  );
}

/** Nothing records how many files there are, but a block is saved whole or not at all. */
function requireWholeBlocks(elements: readonly PlacedElement[], observation: Observation): void {
  if (elements.length === 0) throw incomplete(observation, "there are no elements");
  for (const [id, [first, second]] of groupBy(elements, (element) => element.id)) {
    if (!second) continue;
    throw new InputError(
      `Cannot use both ${first.piece.path} and ${second.piece.path}: each contains the element ${id}`,
    );
  }
  for (const [block, share] of blockShares(elements)) {
    if (share >= 1) continue;
    throw incomplete(observation, `only ${Math.floor(100 * share)}% of block ${block} is there`);
  }
}

/** A node that has none of the observed blocks writes nothing, so this is no proof. */
function missingNodeWarnings({ pieces, nodes }: Observation): string[] {
  const absent = nodes.findIndex((node, k) => node !== k);
  if (absent < 0) return [];
  return [
    `There is no file of node ${absent} beside ${pieces[0].path} at this time. ` +
    "If there was one, a part of the domain is missing",
  ];
}
