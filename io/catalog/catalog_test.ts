import assert from "node:assert/strict";
import { mkdirSync, readFileSync, symlinkSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { valueAt } from "../../core/analysis/paths.ts";
import { range } from "../../core/math/arrays.ts";
import { seededRandom } from "../../core/math/random.ts";
import { vec3 } from "../../core/math/vector.ts";
import { boxOfSize, grown, intersection, shifted, sizeOf } from "../../core/slice/box.ts";
import { gridSlice } from "../../core/grid/grid_slice.ts";
import { computedPatch } from "../../core/grid/patch.ts";
import { analyze } from "../../core/analysis/analyze.ts";
import { analyzeIteration } from "../../run/slice/iteration.ts";
import { kerr } from "../../synthetic/kerr.ts";
import {
  assertAllClose,
  assertClose,
  assertRefused,
  HOLE,
  inScratch,
} from "../../tools/test_support.ts";
import { writeCarpetFile } from "../../tools/writers/carpet.ts";
import { writeHdf5 } from "../containers/hdf5/library.ts";
import { assertIsHole, doubled, one, PATCH, using } from "../../tools/reader_test_support.ts";
import { ADM_VARIABLES } from "../cactus/variable_schemes.ts";

/** Cuts a box at random into parts, some of them thinner than a ghost zone. */
function cut(box, random, depth) {
  const axis = Math.floor(3 * random());
  const at = box.lo[axis] + Math.floor(random() ** 2 * (box.hi[axis] - box.lo[axis]));
  if (depth === 0 || box.hi[axis] === box.lo[axis]) return [box];
  const parts = [{ ...box, hi: box.hi.with(axis, at) }, { ...box, lo: box.lo.with(axis, at + 1) }];
  return parts.flatMap((part) => cut(part, random, depth - 1));
}

const SYMMETRIES = [
  { cuts: "", par: "", hole: { axis: [0.3, -0.5, 0.8], center: [0.137, -0.213, 0.071] } },
  {
    cuts: "z",
    par: "ReflectionSymmetry::reflection_z = yes",
    hole: { center: [0.137, -0.213, 0], boost: [0.2, 0.1, 0] },
  },
  {
    cuts: "x",
    par: 'Grid::Domain = "bitant"\ngrid::bitant_plane = "yz"',
    hole: { axis: [1, 0, 0], center: [0, 0.1, 0.2] },
  },
  {
    cuts: "x",
    par: 'ActiveThorns = "Carpet\n RotatingSymmetry180"',
    hole: { center: [0, 0, 0.071], boost: [0, 0, 0.2] },
  },
  {
    cuts: "xyz",
    par: 'ActiveThorns = "rotatingsymmetry90"\nReflectionSymmetry::reflection_z = "YES"',
    hole: {},
  },
  { cuts: "xyz", par: 'CartGrid3D::domain = "octant"', hole: { spin: 0 } },
];

Deno.test("any split into pieces, levels and symmetries gives the same results", async () => {
  let run = 0;
  await fc.assert(
    fc.asyncProperty(fc.noShrink(fc.nat()), (seed) =>
      inScratch(async (folder) => {
        const random = seededRandom(seed);
        const { cuts, par, hole } = SYMMETRIES[run++ % SYMMETRIES.length];
        const { values } = kerr({ mass: 0.8, spin: 0.6, ...hole }).slice;
        const stagger = random() < 0.5 ? 0.5 : 0;
        const ghosts = random() < 0.5 ? 3 : 0;
        const processes = 1 + Math.floor(3 * random());
        const whole = [];
        const components = [];
        const patchOn = (box, step, level) =>
          computedPatch(values, {
            origin: vec3((i) => (box.lo[i] + stagger) * step),
            spacing: [step, step, step],
            size: sizeOf(box),
          }, level);
        for (
          const [level, reach] of [12, 11 + Math.floor(5 * random())].slice(
            0,
            random() < 0.3 ? 1 : 2,
          ).entries()
        ) {
          const step = 0.25 / 2 ** level;
          const full = { lo: vec3(() => -reach - 2 * stagger), hi: vec3(() => reach) };
          const stored = intersection(full, {
            lo: vec3((i) => cuts.includes("xyz"[i]) ? 0 : -99),
            hi: full.hi,
          });
          whole.push(patchOn(full, step, level));
          cut(stored, random, 3).forEach((box, component) => {
            const patch = {
              ...patchOn(grown(box, ghosts), step, level),
              valid: [shifted(box, grown(box, ghosts).lo, -1)],
            };
            components.push({ patch, component, process: component % processes });
          });
        }
        components.sort(() => random() - 0.5);
        for (const p of range(0, processes - 1)) {
          const own = components.filter(({ process }) => process === p);
          await writeCarpetFile(join(folder, `adm.file_${p}.h5`), own, {
            processes,
            ghosts,
            compressed: random() < 0.3,
          });
        }
        writeFileSync(join(folder, "run.par"), par);
        const [found] = await using(
          folder,
          (simulation) => analyzeIteration(simulation, 0, { quick: true }).horizons,
        );
        const [expected] = analyze(gridSlice(whole), { quick: true }).horizons;
        for (
          const path of [
            "area",
            "spin.approximateKilling",
            "moments.ricci.2",
            "multipoles.axisymmetric.I.0",
          ]
        ) {
          assertClose(
            valueAt(found, path),
            valueAt(expected, path),
            1e-10,
            `${path} with "${par}"`,
          );
        }
      })),
    { seed: 1, numRuns: 12 },
  );
});

Deno.test("the later restart wins, through links, odd names and unrelated files", () =>
  inScratch(async (folder) => {
    const run = join(folder, "données de simulation");
    await writeCarpetFile(join(run, "output-0000", "a", "adm.h5"), [
      ...one({}, doubled),
      ...one({ iteration: 10, time: 1 }, doubled),
    ]);
    await writeCarpetFile(join(folder, "elsewhere", "a", "adm.h5"), [
      ...one({ iteration: 10, time: 1 + 1e-15 }),
      ...one({ iteration: 2, time: 0.2 }),
    ]);
    symlinkSync(join(folder, "elsewhere"), join(run, "output-0001"));
    symlinkSync(run, join(run, "loop"));
    for (const name of ["notes.txt", "adm.idx.h5", "other.h5"]) {
      writeFileSync(join(run, name), "no data");
    }
    await using(run, (simulation) => {
      assert.deepEqual(simulation.iterations, [0, 2, 10]);
      assertIsHole(simulation.load(simulation.iterationAt(1)));
      assert.match(simulation.warnings.join(), /^Cannot read .*other\.h5: it is not an HDF5 file$/);
      assert.throws(() => simulation.load(7), /the nearest are 0, 2, 10/);
      assert.throws(() => simulation.iterationAt(0.6), /0\.2 \(iteration 2\)/);
    });
  }));

Deno.test("a level at another time is left out, by its attribute or by a checkpoint's record", () =>
  inScratch(async (folder) => {
    const levels = (
      time: number,
    ) => [...one({ time }, { ...doubled, level: 0 }), ...one({ time: 2 }, { ...PATCH, level: 1 })];
    await writeCarpetFile(join(folder, "adm.h5"), levels(2.5));
    await writeCarpetFile(join(folder, "checkpoint.it_0.h5"), levels(2), {
      gridStructure: "grid_times:[[[2.5,1.5],[2,1.5]]],grid_delta",
    });
    await writeCarpetFile(join(folder, "renamed.h5"), [...levels(2), ...one({ timeLevel: 1 })], {
      gridStructure: "grid_times:[[[2.5,1.5],[2,1.5]]],grid_delta",
    });
    for (const name of ["adm.h5", "checkpoint.it_0.h5", "renamed.h5"]) {
      const { patches, warnings, time } = await using(join(folder, name), (s) => s.load(0));
      assert.deepEqual([patches.map(({ level }) => level), time], [[1], 2]);
      assert.match(warnings[0], /Level 0 .* another time/);
    }
  }));

Deno.test("outer boundary points are never used; in old files they are the last resort", () =>
  inScratch(async (folder) => {
    const patch = { ...PATCH, valid: [grown(boxOfSize(PATCH.size), -3)] };
    const edge = vec3((i) => PATCH.origin[i] + 0.03);
    for (const old of [false, true]) {
      await writeCarpetFile(
        join(folder, `${old}.h5`),
        one({ boundary: Array(6).fill(true) }, patch),
        { ghosts: 3, old },
      );
    }
    await assertRefused(
      () => using(join(folder, "false.h5"), (s) => s.load(0).slice.place(edge)),
      /leaves the grid/,
    );
    assert.equal(
      await using(join(folder, "true.h5"), (s) => s.load(0).slice.place(edge).kind),
      "buffer",
    );
  }));

Deno.test("what is missing or broken is refused, with the file and the cause", () =>
  inScratch(async (folder) => {
    const refused = (name: string, message: RegExp) =>
      assertRefused(() => using(join(folder, name), (s) => s.load(s.firstIteration)), message);
    await writeCarpetFile(join(folder, "piece", "adm.file_0.h5"), one(), { processes: 2 });
    await refused("piece", /adm\.file_1\.h5, which is one of 2 pieces/);
    await writeCarpetFile(join(folder, "piece", "adm.file_1.h5"), [], { processes: 2 });
    await refused("piece", /adm\.file_1\.h5: it lacks gxx on level 0/);
    await writeCarpetFile(join(folder, "piece", "adm.file_1.h5"), one({ component: 1 }), {
      processes: 2,
    });
    truncateSync(join(folder, "piece", "adm.file_1.h5"), 50000);
    await refused("piece", /adm\.file_1\.h5: the file is truncated/);
    await writeCarpetFile(join(folder, "variable.h5"), one(), {
      variables: ADM_VARIABLES.with(8, undefined),
    });
    await refused("variable.h5", /Cannot find ADMBASE::kxz at iteration 0 in .*variable\.h5/);
    await writeCarpetFile(join(folder, "gap.h5"), [...one(), ...one({ component: 2 })]);
    await refused("gap.h5", /gap\.h5: component 1 of gxx on level 0 is missing/);
    await writeCarpetFile(join(folder, "maps.h5"), one({ map: 1 }));
    await refused("maps.h5", /maps\.h5: it contains multi-patch data/);
    await writeHdf5(
      join(folder, "gxx.xy.h5"),
      (file) =>
        file.create_dataset({
          name: "ADMBASE::gxx it=0 tl=0 rl=0",
          data: [1, 1, 1, 1],
          shape: [2, 2],
        }),
    );
    await refused("gxx.xy.h5", /gxx\.xy\.h5: the data are 2D/);
    await writeHdf5(join(folder, "plot.3d.hdf5"), (file) => file.create_group("Chombo_global"));
    await refused("plot.3d.hdf5", /plot\.3d\.hdf5: .* no valid attribute "num_components"/);
    mkdirSync(join(folder, "x", "run.it00000000.bp5"), { recursive: true });
    await refused("x", /md\.idx: there is no such file/);
    await refused("absent", /absent: there is no such file/);
  }));

Deno.test("a large dataset, which is read in tiles, gives the same values, and stays as it was", () =>
  inScratch(async (folder) => {
    const patch = computedPatch(HOLE.slice.values, {
      origin: [-3, -2, -2],
      spacing: [0.05, 0.06, 0.06],
      size: [130, 66, 62],
    });
    await writeCarpetFile(join(folder, "adm.h5"), one({}, patch), { precision: "single" });
    const before = readFileSync(join(folder, "adm.h5"));
    await using(folder, (simulation) => {
      const { patches: [stored], slice } = simulation.load(0);
      const box = { lo: [57, 10, 13], hi: [70, 35, 19] };
      for (const step of [1, 3]) {
        assertAllClose(stored.read(box, step), patch.read(box, step).map(Math.fround), 0);
      }
      assert.equal(slice.options.precision, "single");
    });
    assert.ok(before.equals(readFileSync(join(folder, "adm.h5"))));
  }));
