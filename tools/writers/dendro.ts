/** Writes one step as Dendro-GR does, but for the arrays of the cells that no reader needs. */
import { Buffer } from "node:buffer";
import { appendFileSync } from "node:fs";
import { basename } from "node:path";
import { deflateSync } from "node:zlib";
import { computedPatch, fieldsOf } from "../../core/grid/patch.ts";
import { range } from "../../core/math/arrays.ts";
import { boxOfSize } from "../../core/slice/box.ts";
import type { Box } from "../../core/slice/slice.ts";
import { writeText } from "../../io/atomic_write.ts";
import { type Node, Octree } from "../../io/codes/octree.ts";

export interface DendroContent {
  values(points: Float64Array): Float64Array;
  names: readonly string[];
  box: Box;
  order: number;
  leaves: readonly Node[];
  ranks?: number;
  isPacked?: boolean;
  time?: number;
}

function encoded(parts: readonly ArrayBufferView[], isPacked?: boolean): string {
  const bytes = Buffer.concat(parts.map(({ buffer }) => new Uint8Array(buffer)));
  const numbers = (list: number[]): Buffer => Buffer.from(Uint32Array.from(list).buffer);
  if (!isPacked) return Buffer.concat([numbers([bytes.length]), bytes]).toString("base64");
  const blocks = range(0, bytes.length - 1, 32768).map((at) =>
    deflateSync(bytes.subarray(at, at + 32768))
  );
  const head = [
    blocks.length,
    32768,
    bytes.length % 32768 || 32768,
    ...blocks.map(({ length }) => length),
  ];
  return numbers(head).toString("base64") + Buffer.concat(blocks).toString("base64");
}

/** `stem` is the prefix and the step. It gives the paths of the pieces. */
export function writeDendroStep(stem: string, content: DendroContent): string[] {
  const { values, names, box, order, leaves, ranks = 2, isPacked, time = 0 } = content;
  const tree = new Octree(box, [order, order, order], [order, order, order], "closed");
  const pieces = range(0, ranks - 1).map((rank) => {
    const path = `${stem}_${rank}_${ranks}.vtu`;
    const own = leaves.filter((_, k) => Math.floor(k * ranks / leaves.length) === rank).map((
      leaf,
    ) => tree.latticeOf(leaf));
    writeText(
      path,
      `<VTKFile type="UnstructuredGrid"${
        isPacked ? ' compressor="vtkZLibDataCompressor"' : ""
      } byte_order="LittleEndian">\n` +
        `<Piece NumberOfPoints="${own.length * (order + 1) ** 3}" NumberOfCells="${
          own.length * order ** 3
        }">\n` +
        `<DataArray type="Float32" Name="Time" format="ascii">\n${time.toFixed(6)}\n</DataArray>\n`,
    );
    const write = (name: string, parts: ArrayBufferView[]): void =>
      appendFileSync(
        path,
        `<DataArray Name="${name}" format="binary">\n${encoded(parts, isPacked)}\n</DataArray>\n`,
      );
    write(
      "Position",
      own.map((one) =>
        Float32Array.from(computedPatch((x) => x, one).read(boxOfSize(one.size), 1))
      ),
    );
    write("cell_level", own.map(({ level }) => new Uint32Array(order ** 3).fill(level)));
    const fields = own.map((one) => fieldsOf(computedPatch(values, one)));
    names.forEach((name, v) => write(name, fields.map((all) => all[v])));
    appendFileSync(path, "</Piece>\n</VTKFile>\n");
    return path;
  });
  const lines = [
    ...names.map((name) => `<PDataArray Name="${name}"/>`),
    "</PPointData>",
    ...pieces.map((path) => `<Piece Source="${basename(path)}"/>`),
  ];
  writeText(`${stem}.pvtu`, `<VTKFile>\n<PPointData>\n${lines.join("\n")}\n</VTKFile>\n`);
  return pieces;
}
