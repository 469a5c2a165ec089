/** The elements of one step as patches. They are equally spaced, so stencils run across their faces. */
import { InputError, orMistake } from "../../../core/errors.ts";
import type { Patch } from "../../../core/grid/patch.ts";
import { range } from "../../../core/math/arrays.ts";
import { vec3, vectorAt } from "../../../core/math/vector.ts";
import { boundingBox } from "../../../core/slice/box.ts";
import type { Box } from "../../../core/slice/slice.ts";
import { domainOf } from "../../catalog/domain.ts";
import { Bytes, expect, floatsOf, typedValue, withFile } from "../../containers/bytes.ts";
import {
  bytesOf,
  type InlineArray,
  type Piece,
  readPiece,
} from "../../containers/vtk/xml_piece.ts";
import { gridSnapshot } from "../../grids/grid_snapshot.ts";
import { listOf } from "../../text.ts";
import { boxReader } from "../box_reader.ts";
import { MEANING } from "../chombo_variables.ts";
import type { Snapshot } from "../code.ts";
import { Octree } from "../octree.ts";
import { fieldsAmong } from "../versions.ts";

const tensor = (name: string): string[] => range(0, 5).map((k) => name + k);

/** They mean what GRChombo's do. `U_GT0` to `U_GT2` are the conformal connection. */
export const VARIABLES: readonly string[] = [
  ...tensor("U_SYMGT"),
  ...tensor("U_SYMAT"),
  "U_CHI",
  "U_K",
];
export const GAUGE = { lapse: ["U_ALPHA"], shift: ["U_BETA0", "U_BETA1", "U_BETA2"] };

export const LINES: readonly string[] = [
  "BSSN_VTU_Z_SLICE_ONLY = false",
  "BSSN_NUM_EVOL_VARS_VTU_OUTPUT = 18",
  `BSSN_VTU_OUTPUT_EVOL_INDICES = [${[0, 1, 2, 6, 7, 8, ...range(12, 23)].join(", ")}]`,
];
export const ADVICE = `Build with DENDRO_VTK_BINARY=ON, which is the default, and set ${
  LINES.join("; ")
}`;

interface Element extends Box {
  level: number;
  order: number;
  path: string;
  piece: Piece;
  index: number;
}

function arrayOf({ arrays }: Piece, name: string, bytes: number): InlineArray {
  const array = arrays.get(name);
  expect(
    array?.bytes === bytes,
    array ? `the length of ${name} does not fit its points` : `it has no ${name}`,
  );
  return array;
}

/** An element of order p has (p + 1)³ points and p³ cells. */
function elementsIn(path: string): Element[] {
  return withFile(path, (file) => {
    const piece = readPiece(file);
    const order = Math.round(1 / (Math.cbrt(piece.points / piece.cells) - 1));
    const [points, count] = [(order + 1) ** 3, piece.cells / order ** 3];
    expect(
      order > 0 && Number.isInteger(count) && piece.points === count * points,
      "its points make no whole elements",
    );
    const positions = arrayOf(piece, "Position", 12 * piece.points);
    const levels = arrayOf(piece, "cell_level", 4 * piece.cells);
    return range(0, count - 1).map((index) => {
      const [lo, hi] = [0, points - 1].map((p) =>
        vectorAt(floatsOf(bytesOf(file, positions, 12 * (index * points + p), 12), 4), 0)
      );
      const level = new Bytes(bytesOf(file, levels, 4 * index * order ** 3, 4)).uint(0, 4);
      return { lo, hi, level, order, path, piece, index };
    });
  });
}

export function snapshotOf(
  name: string,
  pieces: readonly string[],
  variables: readonly string[],
): Snapshot {
  const refusal = (cause: string): InputError => new InputError(`Cannot use ${name}: ${cause}`);
  const all = orMistake(() => pieces.flatMap(elementsIn));
  if (all instanceof InputError) {
    throw all.message.includes("are text") ? new InputError(`${all.message}. ${ADVICE}`) : all;
  }
  const [{ order, piece, lo: [, , bottom] }] = all;
  const missing = VARIABLES.filter((variable) => !variables.includes(variable));
  const causes = [
    ...all.length > 1 && all.every(({ lo }) => lo[2] === bottom)
      ? ["it is a z-slice, one element thick"]
      : [],
    ...missing.length > 0 ? [`it lacks ${listOf(missing, 14)}`] : [],
  ];
  if (causes.length > 0) throw refusal(`${causes.join(", and ")}. Set ${LINES.join("; ")}`);
  const time = piece.numbers.get("Time") ?? NaN;
  const odd = all.find((other) =>
    other.order !== order || other.piece.numbers.get("Time") !== time
  );
  if (odd) throw refusal(`its pieces ${all[0].path} and ${odd.path} differ in their time or order`);

  // Positions are in single precision, so they only say which block of the octree an element is.
  const span = boundingBox(all);
  const [lo, hi] = [span.lo, span.hi].map((corner) => vec3((i) => typedValue(corner[i])));
  const leaves = all.map((element) => ({
    ...element,
    place: vec3((i) => Math.round((element.lo[i] - lo[i]) / (hi[i] - lo[i]) * 2 ** element.level)),
  }));
  const tree = new Octree({ lo, hi }, [order, order, order], [order, order, order], "closed");
  if (!leaves.every((leaf) => tree.holds(leaf)) || !tree.isFilledBy(leaves)) {
    throw refusal(
      "its elements do not fill the domain once. A piece is missing, or is of another job",
    );
  }
  const bytes = 8 * (order + 1) ** 3;
  const patchesOf = (names: readonly string[]): Patch[] =>
    tree.patchesOf(leaves, names.length, ({ path, piece, index }, size) => {
      const fetch = (): ReturnType<typeof floatsOf>[] =>
        withFile(
          path,
          (file) =>
            names.map((own) =>
              floatsOf(
                bytesOf(file, arrayOf(piece, own, 8 * piece.points), index * bytes, bytes),
                8,
              )
            ),
        );
      return {
        read: boxReader({ size, tile: size, fields: names.length, fetch }),
        sourceOf: () => path,
      };
    });
  return gridSnapshot({
    time,
    patches: patchesOf(VARIABLES),
    fields: fieldsAmong([GAUGE], (variable) => variables.includes(variable), patchesOf),
    description: "Dendro-GR",
    variables: MEANING,
    precision: "double",
    domain: domainOf({ lo, hi }, name, () => "outer"),
    warnings: variables.includes("U_THETA")
      ? [`In ${name}, U_K is taken to be the trace K. Some CCZ4 builds store K − 2Θ there`]
      : [],
  });
}
