import assert from "node:assert/strict";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { range } from "../../core/math/arrays.ts";
import { distance, norm } from "../../core/math/vector.ts";
import { mergeSeries } from "../../run/merge.ts";
import {
  binaryAt,
  MASSES,
  MERGER,
  plantBinary,
  REMNANT,
} from "../../tools/checks/planted_binary_test_support.ts";
import { assertClose, assertRefused, inScratch } from "../../tools/test_support.ts";
import { libraryOpener } from "../containers/hdf5/library.ts";

const ALL = ["latex", "metadata", "sxs"];
const TIMES = [...range(0, 200, 10), MERGER + 1, 250, 260, 270];
const read = (path: string, name: string) => readFileSync(join(path, name), "utf8");

async function metadataOf(folder, referenceTime?: number) {
  await mergeSeries(folder, ALL, { referenceTime });
  assert.doesNotMatch(read(folder.path, "table.tex"), /NaN|null|undefined/);
  const metadata = JSON.parse(read(folder.path, "metadata.json"));
  const { quasilocal: { omitted }, ...values } = metadata;
  assert.doesNotMatch(JSON.stringify(values), /null/);
  assert.deepEqual(Object.keys(omitted).filter((key) => key in values), []);
  return metadata;
}

/** ∫|Ω| dt/2π by the midpoint rule. */
function orbitsFrom(start: number): number {
  const step = (MERGER - start) / 2000;
  return range(0.5, 2000).reduce((sum, k) => sum + norm(binaryAt(start + k * step).omega), 0) *
    step / (2 * Math.PI);
}

Deno.test("metadata.json has a precessing binary's numbers, within its error estimates", () =>
  inScratch(async (path) => {
    const metadata = await metadataOf(plantBinary(path, TIMES), 73.4);
    const exact = {
      reference_time: 73.4,
      reference_mass_ratio: MASSES[0] / MASSES[1],
      reference_orbital_frequency: binaryAt(73.4).omega,
      reference_chi_eff: binaryAt(73.4).chiEff,
      remnant_mass: REMNANT.mass,
      remnant_dimensionless_spin: REMNANT.chi,
    };
    for (const [when, time] of [["initial", 0], ["reference", 73.4]] as const) {
      MASSES.forEach((mass, k) => {
        exact[`${when}_mass${k + 1}`] = mass;
        exact[`${when}_position${k + 1}`] = binaryAt(time).centers[k];
        exact[`${when}_dimensionless_spin${k + 1}`] = binaryAt(time).chis[k];
      });
    }
    const { errors, omitted } = metadata.quasilocal;
    for (const [key, value] of Object.entries(exact)) {
      const miss = Array.isArray(value) ? distance(metadata[key], value) : metadata[key] - value;
      assertClose(miss, 0, errors[key], key);
      assert.ok(errors[key] < 1e-3, key);
    }
    assertClose(metadata.common_horizon_time, MERGER, 1e-12);
    assertClose(metadata.number_of_orbits_from_start, orbitsFrom(0), 1e-4);
    assertClose(metadata.number_of_orbits_from_reference_time, orbitsFrom(73.4), 1e-4);
    assert.match(omitted.remnant_velocity, /no recoil/);
    assert.match(read(path, "table.tex"), /\$m_1\$ & \$1\.10000+\(\d\d\)\$/);
  }));

Deno.test("the heavier hole is object 1 and AhA, though it is horizon 2", () =>
  inScratch(async (path) => {
    const folder = plantBinary(path, TIMES, (time) => time > 0 ? 2 : 1);
    const apart = await metadataOf(folder);
    assert.match(apart.quasilocal.omitted.reference_mass1, /different times/);
    const metadata = await metadataOf(folder, 50);
    assert.deepEqual(metadata.quasilocal.horizons, [2, 1]);
    assert.match(metadata.quasilocal.omitted.number_of_orbits_from_start, /does not begin/);
    assertClose(metadata.reference_mass1, MASSES[0], 1e-12);
    const file = (await libraryOpener())(join(path, "Horizons.h5"));
    assertClose(file.numbers("/AhA.dir/ChristodoulouMass.dat")[1], MASSES[0], 1e-12);
    file.close();
  }));

Deno.test("what a series cannot show is left out with its reason", async () => {
  const cases = [
    [[0, 10, 20], 1, undefined, { reference_mass2: /1 hole/, initial_mass2: /1 hole/ }],
    [[0, 10, 20], 0, undefined, { reference_time: /0 holes/, remnant_mass: /no outermost/ }],
    [[10, 20, 30], 2, undefined, { initial_mass1: /not begin/, remnant_mass: /not merged/ }],
    [[0, 65, 130, 195], 2, 100, { reference_position1: /do not resolve/ }],
    [[150, 160, 170, 250], 2, 160, { number_of_orbits_from_reference_time: /close enough/ }],
    [TIMES, 2, 255, { reference_mass1: /not at t = 255/, reference_chi_eff: /not at t = 255/ }],
  ] as const;
  for (const [times, count, referenceTime, reasons] of cases) {
    await inScratch(async (path) => {
      const metadata = await metadataOf(plantBinary(path, times, () => count), referenceTime);
      for (const [key, reason] of Object.entries(reasons)) {
        assert.match(metadata.quasilocal.omitted[key], reason);
      }
      assert.equal("object2" in metadata, count === 2);
    });
  }
});

Deno.test("an export is renewed, and a file that the user wrote or edited is kept", () =>
  inScratch(async (path) => {
    const folder = plantBinary(path, TIMES);
    writeFileSync(join(path, "metadata.json"), '{"mine": 1}');
    await assertRefused(() => mergeSeries(folder, ALL), /Cannot replace .*metadata\.json:/);
    assert.ok(existsSync(join(path, "Horizons.h5")));
    await mergeSeries(folder, [], { referenceTime: 73.4 });
    assert.match(read(path, "table.tex"), /\$73\.4\$/);

    const edited = read(path, "table.tex").replace("The run", "Our run");
    writeFileSync(join(path, "table.tex"), edited);
    const { summary } = await mergeSeries(folder, [], { referenceTime: 50 });
    assert.match(summary.warnings.at(-1).message, /table\.tex was edited/);
    await assertRefused(() => mergeSeries(folder, ["latex"]), /table\.tex/);
    assert.deepEqual([read(path, "table.tex"), read(path, "metadata.json")], [
      edited,
      '{"mine": 1}',
    ]);
  }));
