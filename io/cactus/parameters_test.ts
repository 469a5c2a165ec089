import assert from "node:assert/strict";
import fc from "fast-check";
import { InputError } from "../../core/errors.ts";
import { parseParameterDump, parseParameterFile } from "./parameters.ts";
import { carpetDomain } from "./domain.ts";

const recordedSymmetries = (record) => carpetDomain([record]).symmetries.map(({ name }) => name);
import { parseNumber } from "../text.ts";

const TEXT = `!DESC "a run"
# ReflectionSymmetry::reflection_x = yes
$width = 3
ACTIVETHORNS = "Carpet  # RotatingSymmetry90
\tRotatingSymmetry180"
reflectionsymmetry::REFLECTION_Z\t=\t"True"   # the orbit's plane
ReflectionSymmetry::reflection_y = no
CarpetRegrid2::radius_1 = [0, 1,
  2]
CarpetRegrid2::radius_2[1] = 2 * $width
`;

Deno.test("parseParameterFile() ignores case and comments, and joins quoted lines", () => {
  assert.deepEqual(recordedSymmetries(parseParameterFile(TEXT, "run.par")), ["z", "rot180"]);
});

Deno.test("parseParameterFile() reads assignments that share a line", () => {
  const text = "ReflectionSymmetry::reflection_x = yes  ReflectionSymmetry::reflection_y = yes\n";
  assert.deepEqual(recordedSymmetries(parseParameterFile(text, "run.par")), ["x", "y"]);
});

Deno.test("parseParameterFile() follows variables, continued lines and quotes in comments", () => {
  const text = `$mirror = "yes"
CoordBase::dx = 0.12 * # halved
  0.5
CoordBase :: dy = (1
  + 2)
IO::out_dir = results/
ReflectionSymmetry::reflection_z = $mirror
Cactus::cctk_run_title = "run #3"
ActiveThorns = "Carpet # the "old" driver
  RotatingSymmetry180"
`;
  assert.deepEqual(recordedSymmetries(parseParameterFile(text, "run.par")), ["z", "rot180"]);
});

Deno.test("parseParameterFile() allows blanks and comments between any two words", () => {
  const gap = fc.constantFrom("", " ", "\t  ", "\n", " # a = 1\n");
  const words = ["AH", "::", "ntheta", "[0]", "=", "41", "\nGrid", "::", "domain", "=", "bitant"];
  fc.assert(
    fc.property(fc.tuple(...words.map(() => gap)), (gaps) => {
      const parameters = parseParameterFile(words.map((w, k) => w + gaps[k]).join(""), "run.par");
      assert.equal(parameters.get("AH::ntheta[0]"), "41");
      assert.deepEqual([recordedSymmetries(parameters), [...parameters.doubts]], [["z"], []]);
    }),
    { seed: 1 },
  );
});

Deno.test("a mistake costs its own line, and is named if it could bear on a symmetry", () => {
  const read = (line: string) => parseParameterFile(`${line}\n${TEXT}`, "run.par");
  for (const line of ['IO::out_dir "x"', 'IO::out_dir = "x', "IO::out_every ="]) {
    assert.deepEqual(recordedSymmetries(read(line)), ["z", "rot180"], line);
    assert.deepEqual([...read(line).doubts], [], line);
  }
  assert.match([...read('grid::domain "octant"').doubts][0], /run\.par, line 1:/);
});

Deno.test("a mirror is known in each way that a run may state it", () => {
  for (
    const line of [
      "CoordinatesSymmetry::reflection_z = yes",
      'Coordinates::symmetry = "+z bitant"',
      "grid::symmetry_zmin = yes",
    ]
  ) assert.deepEqual(recordedSymmetries(parseParameterFile(line, "run.par")), ["z"], line);
});

Deno.test("a dump gives the symmetries of either mechanism", () => {
  assert.deepEqual(
    recordedSymmetries(
      parseParameterDump("grid::domain = quadrant\ngrid::quadrant_direction = x\n", "f"),
    ),
    ["y", "z"],
  );
  assert.deepEqual(
    recordedSymmetries(parseParameterDump("RotatingSymmetry90::poison_boundaries = no\n", "f")),
    ["rot90"],
  );
});

Deno.test("damaged text gives parameters or a clear error", () => {
  fc.assert(
    fc.property(fc.nat(TEXT.length), fc.nat(8), fc.string({ maxLength: 4 }), (at, cut, insert) => {
      try {
        recordedSymmetries(
          parseParameterFile(TEXT.slice(0, at) + insert + TEXT.slice(at + cut), "run.par"),
        );
      } catch (error) {
        assert.ok(error instanceof InputError && error.message.includes("run.par"), error.stack);
      }
    }),
    { seed: 1, numRuns: 1000 },
  );
});

Deno.test("parseNumber() reads what it would print, Fortran's exponents, and nothing else", () => {
  fc.assert(
    fc.property(
      fc.double({ noNaN: true, noDefaultInfinity: true }),
      (x) => parseNumber(x.toExponential().replace("e", "D")) === x,
    ),
    { seed: 1 },
  );
  assert.equal(parseNumber("1.5-103"), 1.5e-103);
  for (const text of ["", "0x10", "1,5", "Infinity", "1e999", "1 2"]) {
    assert.equal(parseNumber(text), undefined);
  }
});
