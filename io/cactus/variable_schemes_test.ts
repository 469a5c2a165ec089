import assert from "node:assert/strict";
import { join } from "node:path";
import { FACTORS, powerFactor } from "../../core/grid/evolved_variables.ts";
import { altered, assertRefused, inScratch } from "../../tools/test_support.ts";
import { toEvolved } from "../../validate/evolved_fields.ts";
import { writeCarpetFile } from "../../tools/writers/carpet.ts";
import { assertIsHole, one, PATCH, using } from "../../tools/reader_test_support.ts";
import { ADM_VARIABLES, SCHEMES } from "./variable_schemes.ts";

Deno.test("evolved variables are read under each convention, and never guessed silently", () =>
  inScratch(async (folder) => {
    const of = (thorn: string) =>
      SCHEMES.find(({ variables }) => variables[0].startsWith(`${thorn}::`)).variables;
    const w = { factor: powerFactor(-2), traceWeights: [1] };
    const z4c = { traceWeights: [1, 2] };
    const cases = [
      [
        "phi",
        of("ML_BSSN"),
        { ...w, factor: FACTORS.phi },
        (f) => Math.log(f) / 4,
        "ML_BSSN::conformalMethod = 0",
      ],
      ["W", of("ML_BSSN"), w, (f) => f ** -0.5, "ml_bssn::CONFORMALMETHOD = 1"],
      ["baikal", of("BAIKALVACUUM"), { ...w, subtractsDelta: true }, (f) => f ** -0.5],
      [
        "lean",
        ["h", "a"].flatMap((t) => ["xx", "xy", "xz", "yy", "yz", "zz"].map((c) => t + c)).concat(
          "conf_fac",
          "tracek",
        ).map((name) => `LEANBSSNMOL::${name}`),
        w,
        (f) => f ** -0.5,
      ],
      ["baikal", of("BAIKALVACUUMX"), { ...w, subtractsDelta: true }, (f) => f ** -0.5],
      ["z4c", of("Z4C"), { ...z4c, subtractsDelta: true }, (f) => 1 / f - 1],
      ["old z4c", of("Z4C"), z4c, (f) => 1 / f],
      [
        "static",
        [...ADM_VARIABLES, "STATICCONFORMAL::psi"],
        { physicalCurvature: true, traceWeights: [] },
        (f) => f ** 0.25,
        "ADMBase::metric_type = static conformal",
      ],
      ["unknown", of("ML_BSSN"), w, (f) => f ** -0.5],
    ];
    for (const [name, variables, convention, stored, parameters] of cases) {
      const path = join(folder, `${name}.h5`);
      const options = name === "unknown" ? { conformalFactor: "W" } : {};
      await writeCarpetFile(
        path,
        one({}, altered(PATCH, (values) => toEvolved(values, convention, stored))),
        { variables, parameters },
      );
      await using(path, (simulation) => {
        assertIsHole(simulation.load(0, options));
        assert.equal(simulation.load(0, options).warnings.length, Number(name === "baikal"));
      });
    }
    await assertRefused(
      () => using(join(folder, "unknown.h5"), (s) => s.load(0)),
      /--conformal-factor/,
    );
    await assertRefused(
      () => using(join(folder, "W.h5"), (s) => s.load(0, { conformalFactor: "phi" })),
      /conformalMethod = 1/,
    );
  }));
