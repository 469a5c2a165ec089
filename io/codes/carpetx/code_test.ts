import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { cpSync, readFileSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { computedPatch } from "../../../core/grid/patch.ts";
import { analyzeIteration } from "../../../run/slice/iteration.ts";
import { describe } from "../../../run/info.ts";
import { runSeries } from "../../../run/series/pass.ts";
import { writeCarpetXFile } from "../../../tools/writers/carpetx.ts";
import { assertIsHole, PATCH, using } from "../../../tools/reader_test_support.ts";
import {
  altered,
  assertAllClose,
  assertClose,
  assertRefused,
  HOLE,
  inScratch,
  ROOT,
} from "../../../tools/test_support.ts";
import { toEvolved } from "../../../validate/evolved_fields.ts";
import { SeriesFolder } from "../../store/folder.ts";

const sample = (kind: string) =>
  join(ROOT, "io", "testdata", "carpetx", kind, `puncture.it00000008.${kind}`);
const analyzed = (path: string, order = 4) =>
  using(path, (s) => analyzeIteration(s, s.firstIteration, { quick: true, order }));

function edit(path: string, change: (bytes: Buffer) => unknown) {
  const bytes = readFileSync(path);
  change(bytes);
  writeFileSync(path, bytes);
}

Deno.test("BP4 and BP5 give a puncture of mass 1.3 from an octant, with mirrors off the origin", async () => {
  for (const kind of ["bp4", "bp5"]) {
    const { time, horizons: [horizon], warnings } = await analyzed(sample(kind), 6);
    assertClose(horizon.mass.value, 1.3, 1e-6);
    assertAllClose(horizon.center, [0, -2.4, 0.3], 1e-6);
    assert.deepEqual([time, warnings], [1.5, []]);
    const { code, symmetry, levels } = await using(sample(kind), describe);
    assert.deepEqual([code, symmetry[0].names, levels[1].pieces], ["CarpetX", ["x", "y", "z"], 2]);
  }
});

Deno.test("HDF5 is read under the older and the newer names, and several patches are refused by name", () =>
  inScratch(async (folder) => {
    const path = join(folder, "run.it00000004.h5");
    for (const suffix of ["", "_patch00"]) {
      await writeCarpetXFile(path, PATCH, { suffix });
      await using(path, (simulation) => assertIsHole(simulation.load(4)));
    }
    await writeCarpetXFile(path, PATCH, { patches: 2 });
    await assertRefused(() => using(path, (s) => s.load(4)), /2 patches \(_patch00, _patch01\)/);
  }));

Deno.test("Cottonmouth's checkpoints are read, with w = F^(−1/2) or chi = 1/F", () =>
  inScratch(async (folder) => {
    const path = join(folder, "checkpoint.chkpt.it00000004.h5");
    const tensor = (name: string) => ["00", "01", "02", "11", "12", "22"].map((ij) => name + ij);
    const thorns = [["bssnok4m", "w", -0.5], ["z4c4m", "chi", -1], ["z4c8v", "chi", -1]] as const;
    for (const [thorn, scalar, power] of thorns) {
      const variables = [...tensor("gtdd"), ...tensor("atdd"), scalar, "trk"]
        .map((name) => `cottonmouth${thorn}_${name}`);
      const evolved = altered(
        PATCH,
        (adm) => toEvolved(adm, { traceWeights: [1] }, (f) => f ** power),
      );
      await writeCarpetXFile(path, evolved, { variables });
      await using(path, (catalog) => assertIsHole(catalog.load(4)));
    }
  }));

Deno.test("with sub-cycling, a level that is at another time is left out, with a warning", () =>
  inScratch(async (folder) => {
    const finer = [2, 4].map((factor) =>
      computedPatch(HOLE.slice.values, { ...PATCH, spacing: PATCH.spacing.map((h) => h / factor) })
    );
    const levelsAt = async (iteration: number, flag: string, warning: RegExp) => {
      const path = join(folder, `${flag}.it0000000${iteration}.h5`);
      const parameters = `CarpetX::use_subcycling_wip = ${flag}\n`;
      await writeCarpetXFile(path, PATCH, { iteration, finer, parameters });
      const { patches, warnings } = await using(path, (catalog) => catalog.load(iteration));
      assert.match(warnings.join(), warning);
      return patches.map(({ level }) => level);
    };
    assert.deepEqual(await levelsAt(5, "yes", /Level 0, 1 of .* is at another time/), [2]);
    assert.deepEqual(await levelsAt(6, "yes", /Level 0 of .* is at another time/), [1, 2]);
    assert.deepEqual(await levelsAt(8, "yes", /does not record the time of each/), [0, 1, 2]);
    assert.deepEqual(await levelsAt(0, "yes", /^$/), [0, 1, 2]);
    assert.deepEqual(await levelsAt(5, "no", /^$/), [0, 1, 2]);
  }));

/** Blosc2's header follows ADIOS2's, whose chunk count is 1. */
const firstChunk = (bytes: Buffer) => bytes.indexOf(Buffer.of(1, 0, 0, 0, 5, 1)) + 4;

const FAULTS: [(path: string) => unknown, RegExp][] = [
  [(path) => rmSync(join(path, "data.0")), /data\.0: there is no such file/],
  [(path) => truncateSync(join(path, "data.0"), 9000), /data\.0: the file is truncated/],
  [(path) => truncateSync(join(path, "md.0"), 5000), /md\.0: the file is truncated/],
  [(path) => truncateSync(join(path, "md.idx"), 64), /md\.idx: it is unfinished/],
  [
    (path) => edit(join(path, "md.idx"), (bytes) => bytes[37] = 6),
    /md\.idx: it has the format BP6/,
  ],
  [
    (path) =>
      edit(join(path, "md.0"), (bytes) => {
        // The second box of chunkInfo now ends one cell early.
        const ends = new BigInt64Array([0n, 0n, 4n, 9n, 9n, 9n]);
        bytes[bytes.indexOf(new Uint8Array(ends.buffer)) + 40] = 8;
      }),
    /the block of .*gxx at the index \(4, 0, 0\) is missing/,
  ],
];

Deno.test("a missing, truncated, unfinished or unknown part is refused with its cause", () =>
  inScratch(async (folder) => {
    for (const kind of ["bp4", "bp5"]) {
      for (const [k, [spoil, message]] of FAULTS.entries()) {
        const path = join(folder, `${k}.it00000008.${kind}`);
        cpSync(sample(kind), path, { recursive: true });
        spoil(path);
        await assertRefused(() => analyzed(path), message);
      }
    }
  }));

Deno.test("an unknown codec is named, and an unfinished iteration is a gap in a series", () =>
  inScratch(async (folder) => {
    const [first, second] = [8, 9].map((n) => join(folder, "run", `p.it0000000${n}.bp5`));
    for (const path of [first, second]) cpSync(sample("bp5"), path, { recursive: true });
    edit(join(second, "md.idx"), (bytes) => bytes[39] = 1);
    await runSeries({
      paths: [join(folder, "run")],
      out: join(folder, "out"),
      options: { quick: true },
    });
    const steps = [...new SeriesFolder(join(folder, "out")).steps()];
    assert.deepEqual(steps.map(({ gap }) => gap?.kind), [undefined, "broken"]);
    edit(join(first, "data.0"), (bytes) => {
      for (let rest = bytes; firstChunk(rest) > 4; rest = rest.subarray(firstChunk(rest))) {
        rest[firstChunk(rest) + 2] |= 4 << 5;
      }
    });
    await assertRefused(() => analyzed(first), /data\.0: its blocks are compressed with Zstandard/);
  }));

Deno.test("the periodic axes are read by the switches of each release", () =>
  inScratch(async (folder) => {
    const own = ["x", "z"].map((x) => `Driver::periodic_${x} = yes`);
    for (
      const [lines, axes] of [
        [["Driver::periodic = yes", "Driver::periodic_y = no"], [0, 2]],
        [["Driver::periodic = no", ...own], []],
        [["CarpetX::periodic_x = no", "CarpetX::periodic_y = yes"], [1]],
      ]
    ) {
      await writeCarpetXFile(join(folder, "run.it00000004.h5"), PATCH, {
        parameters: lines.join("\n"),
      });
      const cell = await using(folder, (s) => s.saved(4).read({}).domain.cell);
      assert.deepEqual(cell.map(({ axis }) => axis), axes);
    }
  }));
