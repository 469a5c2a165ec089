import assert from "node:assert/strict";
import { join } from "node:path";
import { inScratch } from "../../../tools/test_support.ts";
import { writeText } from "../../atomic_write.ts";
import { boundariesOf, DIALECT } from "./parameters.ts";

/** The lower reflections, the upper ones and the periodic axes, as in "z||xy". */
function stated(text: string, path = "params.txt"): string {
  const { reflects, periodic } = boundariesOf(DIALECT.read(path, text));
  return [...reflects, periodic].map((flags) => [..."xyz"].filter((_, i) => flags[i]).join(""))
    .join("|");
}

Deno.test("boundariesOf() knows the old and the later names, and the default of each", () => {
  const cases = [
    ["lo_boundary = 1 1 2\nhi_boundary = 1 2 1\nisPeriodic = 1 0 0", "z|y|x"],
    ["N_full = 64\nlo_boundary = 1 1 1", "||xyz"],
    ["boundary.lo_condition = 2 1 2", "xz||"],
    ['boundary.hi_condition = "SOMMERFELD_BC" REFLECTIVE_BC \\ # on\n "SOMMERFELD_BC"', "|y|"],
    ["geometry.is_periodic = 0 true 1", "||yz"],
    [
      "lo_boundary = 2 2 2\nisPeriodic = 1 1 1\nboundary.lo_condition = 1 1 2\ngeometry.is_periodic = 0 0 0",
      "z||",
    ],
    ["lo_boundary = 2 2 2\nlo_boundary=1 2 1\n# lo_boundary = 1 1 1", "y||"],
  ];
  for (const [text, expected] of cases) assert.equal(stated(text), expected, text);
  assert.equal(DIALECT.read("notes.txt", "a = 1"), undefined);
  assert.throws(() => stated("lo_boundary = 1 2"), /params\.txt: .* in lo_boundary, found "1 2"/);
  assert.throws(() => stated("isPeriodic = 0 0 no"), /expected 0 or 1/);
});

Deno.test("conditions hold as in three dimensions, and a comment is no condition", () => {
  const branches = (first: string, second: string): string =>
    `#if AMREX_SPACEDIM ${first}\nlo_boundary = 2 1 1\n# else nothing is mirrored\n` +
    `#elif (AMREX_SPACEDIM ${second})\nlo_boundary = 1 2 1\n#else\nlo_boundary = 1 1 2\n#endif\n` +
    "# if in doubt\nhi_boundary = 2 1 1";
  assert.equal(stated(branches("== 3", "> 1")), "x|x|");
  assert.equal(stated(branches("== 2", ">= 3")), "y|x|");
  assert.equal(stated(branches("< 3", "== 1")), "z|x|");
  const onGpu = (line: string): string =>
    `lo_boundary = 1 1 2\n#ifdef AMREX_USE_GPU\n${line}\n#endif`;
  assert.equal(stated(onGpu("amr.max_grid_size = 64")), "z||");
  assert.throws(() => stated(onGpu("lo_boundary = 1 1 1")), /depend on AMREX_USE_GPU/);
});

Deno.test("FILE includes another file at its place, even one that includes itself", () =>
  inScratch((folder) => {
    const path = join(folder, "params.txt");
    writeText(join(folder, "base"), "lo_boundary = 2 2 2\nhi_boundary = 2 2 2\nFILE = base");
    assert.equal(stated("lo_boundary = 1 1 1\nFILE = base\nhi_boundary = 1 2 1", path), "xyz|y|");
  }));
