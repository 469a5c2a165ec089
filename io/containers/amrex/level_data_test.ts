import assert from "node:assert/strict";
import { readFileSync, rmSync, statSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { range } from "../../../core/math/arrays.ts";
import { sizeOf } from "../../../core/slice/box.ts";
import { type AmrexContent, STALE, writeAmrexFolder } from "../../../tools/writers/amrex.ts";
import { assertRefused, inScratch } from "../../../tools/test_support.ts";
import { parseFolderName } from "./folders.ts";
import { type Header, readHeader, readLevels } from "./header.ts";
import { readLevelData, readPlanes, requireWholeFiles } from "./level_data.ts";

/** The variables are the coordinates, which are exact in single precision too. */
const CONTENT: AmrexContent = {
  values: (points) => points,
  variables: ["x", "speed (y)", "z"],
  spacing: 0.5,
  cells: 4,
  step: 6,
  levels: [[{ lo: [0, 0, 0], hi: [3, 3, 3] }], [
    { lo: [2, 0, 4], hi: [3, 2, 7] },
    { lo: [4, 0, 4], hi: [7, 2, 5] },
    { lo: [4, 3, 1], hi: [5, 7, 5] },
  ]],
};

function readAll(folder: string): void {
  const header = readHeader(folder) as Header;
  for (const level of readLevels(header)) {
    const data = readLevelData(header, level);
    requireWholeFiles(data);
    for (const fab of data.fabs) readPlanes(data, fab, { components: [0], first: 0, last: 0 });
  }
}

Deno.test("readPlanes() finds each cell, in every version, precision and byte order", () =>
  inScratch((folder) => {
    const layouts = fc.record({
      version: fc.integer({ min: 1, max: 4 }),
      bytes: fc.constantFrom<4 | 8>(4, 8),
      isBigEndian: fc.boolean(),
      isCheckpoint: fc.boolean(),
      ghosts: fc.tuple(fc.nat(1), fc.nat(1), fc.nat(2)),
    });
    const property = fc.property(layouts, (layout) => {
      writeAmrexFolder(folder, { ...CONTENT, ...layout, periodic: [0, 1, 0] });
      const header = readHeader(folder) as Header;
      assert.deepEqual([header.step, header.time, header.domain.hi], [6, 1.5, [2, 2, 2]]);
      assert.deepEqual(header.variables, layout.isCheckpoint ? [] : CONTENT.variables);
      assert.deepEqual(header.periodic, layout.isCheckpoint ? [false, true, false] : undefined);
      const [, level] = readLevels(header);
      assert.deepEqual([level.time, level.boxes], [1.5, CONTENT.levels[1]]);
      const data = readLevelData(header, level);
      assert.equal(requireWholeFiles(data), layout.bytes);
      for (const fab of data.fabs) {
        const [nx, ny, nz] = sizeOf(fab.stored);
        const found = readPlanes(data, fab, { components: [2, 0, 1], first: 1, last: nz - 1 });
        for (const p of range(nx * ny, nx * ny * nz - 1)) {
          const cell = [p % nx, Math.floor(p / nx) % ny, Math.floor(p / (nx * ny))]
            .map((index, i) => index + fab.cells.lo[i] - layout.ghosts[i]);
          const isOwn = cell.every((index, i) =>
            index >= fab.cells.lo[i] && index <= fab.cells.hi[i]
          );
          const expected = [2, 0, 1].map((i) => isOwn ? (cell[i] + 0.5) / 4 : STALE);
          assert.deepEqual(found.map((field) => field[p - nx * ny]), expected);
        }
      }
    });
    fc.assert(property, { seed: 1, numRuns: 60 });
  }));

Deno.test("damage is refused with the file and the cause", async () => {
  const edit = (from: string | RegExp, to: string) => (path: string): void =>
    writeFileSync(path, readFileSync(path, "latin1").replace(from, to), "latin1");
  const cut = (path: string): void => truncateSync(path, statSync(path).size - 1);
  const cases: [number, string, (path: string) => void, RegExp][] = [
    [1, "Level_1/Cell_D_00001", rmSync, /Cell_D_00001: there is no such file/],
    [1, "Level_1/Cell_D_00000", cut, /Cell_D_00000: the file is truncated/],
    [2, "Level_1/Cell_D_00000", cut, /Cell_D_00000: the file is truncated/],
    [3, "Level_1/Cell_H", edit("00001 0", "00001 9999"), /Cell_D_00001: .* 9999, past the end/],
    [4, "Level_1/Cell_H", edit("00000 0", "00000 8"), /needs 576 bytes, and its offsets leave 568/],
    [1, "Level_1/Cell_H", edit("00000 0", "00000 8"), /does not begin at its offset 8/],
    [
      1,
      "Level_1/Cell_D_00000",
      edit("(2,0,4)", "(2,1,4)"),
      /contains the box \(2,1,4\).* lists \(2,0,4\)/,
    ],
    [2, "Level_1/Cell_H", edit("(2,0,4)", "(2,1,4)"), /Cell_H: its box 0 is \(2,1,4\).* in Header/],
    [2, "Level_1/Cell_H", edit("2\n1\n3", "2\n1\n2"), /has 2 variables, and Header names 3/],
    [2, "Level_1/Cell_H", edit("8 7 6 5", "7 8 6 5"), /are not IEEE's/],
    [2, "Level_1/Cell_H", edit(/^2/, "5"), /expected a version from 1 to 4, found "5"/],
    [1, "Header", edit("0.25 0.25", "0.26 0.25"), /spacing of level 1 does not fit/],
    [1, "Header", edit(/Level_0[^]*/, ""), /Header: it ends too early/],
    [1, "Header", edit("z\n3", "z\n2"), /the data are 2D/],
  ];
  for (const [version, file, spoil, message] of cases) {
    await inScratch((folder) => {
      writeAmrexFolder(folder, { ...CONTENT, version });
      spoil(join(folder, file));
      return assertRefused(() => readAll(folder), message);
    });
  }
});

Deno.test("parseFolderName() tells the step from AMReX's marks", () => {
  const parts = (name: string): unknown[] => {
    const { prefix, step, isReplaced, flaw } = parseFolderName(`run/${name}`) ?? {};
    return [prefix, step, isReplaced, flaw !== undefined];
  };
  assert.deepEqual(parts("q1.5_plt00120"), ["q1.5_plt", 120, false, false]);
  assert.deepEqual(parts("plt00120.old.4208385"), ["plt", 120, true, false]);
  assert.deepEqual(parts("chk00120.temp"), ["chk", 120, false, true]);
  assert.deepEqual(parts("chk00120.bad00"), ["chk", 120, false, true]);
});
