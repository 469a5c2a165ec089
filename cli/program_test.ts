import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { closeSync, cpSync, existsSync, openSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { distance } from "../core/math/vector.ts";
import { writeSliceFile } from "../io/codes/slice_file/writer.ts";
import {
  altered,
  assertClose,
  COMMAND,
  HOLE,
  inScratch,
  patchOf,
  quasilocal,
  ROOT,
  SAMPLE,
} from "../tools/test_support.ts";

const SHAPE = join(SAMPLE, "h.t0.ah1.gp");

function assertExits(status: number, message: RegExp, ...args: string[]) {
  const result = quasilocal(...args);
  assert.equal(result.status, status, result.stderr);
  assert.match(result.stderr, message);
  assert.doesNotMatch(result.stderr, /^\s+at |HDF5-DIAG/m);
  return result;
}

Deno.test("analyze measures the sample, with results on stdout and warnings on stderr", () => {
  const { stdout } = assertExits(
    0,
    /\[spin-off-axis\]/,
    "analyze",
    SAMPLE,
    "--shape",
    SHAPE,
    "--json",
  );
  const { format, iteration, horizons: [horizon] } = JSON.parse(stdout);
  assert.deepEqual([format, iteration], [1, 0]);
  assertClose(horizon.area.value, 53.0421, 1e-3);
  assert.ok(distance(horizon.coordinateSpinVector, [0.156021, 0.065965, 0.247601]) < 1e-5);
  assert.match(
    quasilocal("analyze", SAMPLE).stdout,
    /not of the simulation[^]*spin J +0\.3004\d+ ± .*the spin to quote/,
  );
});

Deno.test("a guess gives the horizon that it leads to, or else the one around it", () => {
  const from = (center: string, radius: number) =>
    JSON.parse(
      quasilocal("analyze", SAMPLE, `--center=${center}`, `--radius=${radius}`, "--quick", "--json")
        .stdout,
    ).horizons;
  assert.deepEqual(from("0.09,0,0", 0.3).map(({ inner, warnings }) => [inner, warnings[0].code]), [[
    true,
    "inner-horizon",
  ]]);
  const [outer] = from("-0.1,0.35,0.2", 0.06);
  assert.equal(outer.inner, false);
  assertClose(outer.area.value, 53.0421, 1e-3);
});

Deno.test("synth and analyze take negative numbers, exponents and --flag=value", () =>
  inScratch((folder) => {
    const out = join(folder, "k.h5");
    assertExits(
      0,
      /^$/,
      "synth",
      "kerr",
      "--dx",
      "1.5e-1",
      "--mass=0.8",
      "--spin",
      "-0.6",
      "--axis",
      "-0.5,1",
      "--center",
      "-1e-1,0.2,0",
      "--out",
      out,
    );
    const [horizon] = JSON.parse(
      quasilocal("analyze", out, "--center", "-0.1,0,0", "--radius=2", "--quick", "--json")
        .stdout,
    ).horizons;
    assertClose(horizon.spinVector[2], -0.6 * 0.64 * Math.cos(0.5), 1e-4);
    assert.deepEqual(Object.keys(horizon.spin), ["approximateKilling"]);
    assert.ok(horizon.area.error > 0);
    assert.match(quasilocal("info", out).stdout, /analyze can run/);
  }));

Deno.test("bad usage and bad input give status 2 and a short message", () =>
  inScratch(async (folder) => {
    const text = join(folder, "text.h5");
    const holes = join(folder, "nan.h5");
    writeFileSync(text, "some text");
    await writeSliceFile(
      holes,
      altered(patchOf(HOLE), (values) => values.map((x, k) => k % 12 === 7 ? NaN : x)),
    );
    assertExits(2, /unknown option '--bogus'/, "analyze", SAMPLE, "--bogus");
    assertExits(2, /Expected 4, 6 or 8/, "analyze", SAMPLE, "--order", "5");
    assertExits(2, /from 2 to 96/, "analyze", SAMPLE, "--lmax", "5000");
    assertExits(2, /text\.h5: it is not an HDF5 file/, "analyze", text);
    assertExits(2, /text\.h5: it is no shape file/, "analyze", SAMPLE, "--shape", text);
    assertExits(2, /Found NaN at the grid point .*nan\.h5/, "analyze", holes, "--shape", SHAPE);
    assertExits(2, /NaN.*nan\.h5/, "analyze", holes);
    assertExits(
      2,
      /exceed the limit/,
      "synth",
      "kerr",
      "--dx",
      "1e-6",
      "--out",
      join(folder, "huge.h5"),
    );
    assertExits(
      2,
      /Cannot use --tide with kerr/,
      "synth",
      "kerr",
      "--dx",
      "1",
      "--tide",
      "0,1",
      "--out",
      join(folder, "k.h5"),
    );
    assertExits(
      2,
      /text\.h5: it exists and is no slice file/,
      "synth",
      "kerr",
      "--dx",
      "1",
      "--out",
      text,
    );
    assertExits(2, /text\.h5: it exists and is no report/, "report", SAMPLE, "--out", text);
    assert.equal(readFileSync(text, "utf8"), "some text");
  }));

Deno.test("flat space gives status 1, with the reason and the residuals", () =>
  inScratch(async (folder) => {
    await writeSliceFile(
      join(folder, "flat.h5"),
      altered(patchOf(HOLE), (values) => values.map((_, k) => Number([0, 3, 5].includes(k % 12)))),
    );
    const { stdout } = assertExits(
      1,
      /flat space.*\n.*residual by step: 2 2/,
      "analyze",
      join(folder, "flat.h5"),
      "--json",
    );
    assert.equal(JSON.parse(stdout).failures[0].status, "flat-space");
  }));

Deno.test("--refine moves a given surface to the horizon", () =>
  inScratch((folder) => {
    const out = join(folder, "bl.h5");
    const area = 16 * Math.PI * 1.1 ** 2;
    quasilocal(
      "synth",
      "brill-lindquist",
      "--puncture",
      "1.1,0.02,0,0",
      "--dx",
      "0.05",
      "--out",
      out,
    );
    assertExits(0, /\[not-marginal\]/, "analyze", out, "--shape", SHAPE, "--quick");
    assertClose(
      JSON.parse(
        assertExits(0, /^$/, "analyze", out, "--shape", SHAPE, "--refine", "--json").stdout,
      ).horizons[0].area.value,
      area,
      1e-3,
    );
  }));

Deno.test("a report keeps the user's text as text", () =>
  inScratch((folder) => {
    const out = join(folder, "r.html");
    const result = join(folder, "<b>&.json");
    writeFileSync(
      result,
      quasilocal("analyze", SAMPLE, "--quick", "--json").stdout.replace(
        "The spin does",
        "<script>x</script>",
      ),
    );
    assertExits(0, /^$/, "report", result, "--out", out);
    assert.doesNotMatch(readFileSync(out, "utf8"), /<b>|<script>x|NaN/);
    assert.match(readFileSync(out, "utf8"), /&#60;b&#62;&#38;\.json/);
  }));

Deno.test("no output replaces a user's file, however its path is spelled", () =>
  inScratch((folder) => {
    const mine = join(folder, "mine.h5");
    const synth = ["synth", "kerr", "--dx", "0.5", "--out"];
    const before = readFileSync(join(ROOT, "io", "testdata", "format-1", "slice.h5"));
    writeFileSync(mine, before);
    for (const path of [mine, `${folder}/absent/../mine.h5`]) {
      assertExits(2, /mine\.h5: it exists/, ...synth, path);
      assertExits(2, /mine\.h5: it exists/, "report", SAMPLE, "--out", path);
    }
    assertExits(2, /contains other files/, "series", mine, "--out", `${folder}/absent/..`);
    assertExits(2, /Expected a path/, "series", mine, "--out", "");
    assert.ok(before.equals(readFileSync(mine)));
    for (const _ of [1, 2]) assertExits(0, /^$/, ...synth, join(folder, "made.h5"));
  }));

Deno.test("files of format 1 still open", () =>
  inScratch((folder) => {
    const stored = join(ROOT, "io", "testdata", "format-1");
    const [horizon] =
      JSON.parse(quasilocal("analyze", join(stored, "slice.h5"), "--json").stdout).horizons;
    assertClose(horizon.mass.value, 1.3, horizon.mass.error);
    for (
      const path of [join(stored, "series"), join(stored, "series", "slices", "000000000.json")]
    ) {
      assertExits(0, /^$/, "report", path, "--out", join(folder, "r.html"));
      assert.match(readFileSync(join(folder, "r.html"), "utf8"), />1\.(29|30)\d* ± /);
    }
  }));

Deno.test("a series folder of format 1 resumes, merges, and gets its summary and its report", () =>
  inScratch((folder) => {
    const [out, data, page] = ["series", "data", "r.html"].map((name) => join(folder, name));
    cpSync(join(ROOT, "io", "testdata", "format-1", "series"), out, { recursive: true });
    cpSync(join(ROOT, "io", "testdata", "format-1", "slice.h5"), join(data, "slice.h5"));
    // The stored fingerprint is of no released kind. This is the one that commit d64c1db gives that file.
    const first = join(out, "slices", "000000000.json");
    writeFileSync(
      first,
      readFileSync(first, "utf8").replace(/(?<="digest": ")\w+/, "6b9cf3157dba6dd6"),
    );
    const later = ["--mass=1.3", "--spin=0.7", "--dx=0.3", "--time=90", "--iteration=9"];
    assertExits(0, /^$/, "synth", "kerr", ...later, "--out", join(data, "later.h5"));
    assert.match(quasilocal("series", data, "--out", out).stdout, /1 were already done/);
    const { holes } = JSON.parse(readFileSync(join(out, "summary.json"), "utf8"));
    assertClose(holes[0].mass.value, 1.3, holes[0].mass.error);
    const rows = readFileSync(join(out, "series.csv"), "utf8").split("\n").map((row) =>
      row.split(",")
    );
    const column = rows[0].indexOf("stability");
    assert.ok(column > rows[0].indexOf("warnings"));
    assert.equal(rows[1][column], "");
    assertClose(Number(rows[2][column]), 0.7735585, Number(rows[2][column + 1]));
    const z = rows[0].indexOf("multipoles.general.frame.2.2");
    assert.equal(rows[1][z], "");
    assertClose(Number(rows[2][z]), 1, 1e-6);
    assertExits(2, /frame = spin, and now/, "series", data, "--out", out, "--frame", "coordinates");
    assertExits(0, /^$/, "report", out, "--out", page);
  }));

Deno.test(
  "output to a full disk is one line of error",
  { ignore: !existsSync("/dev/full") },
  () => {
    const full = openSync("/dev/full", "w");
    for (const args of [["--help"], ["info", SAMPLE, "--json"]]) {
      const { status, stderr } = spawnSync(Deno.execPath(), [...COMMAND, ...args], {
        encoding: "utf8",
        stdio: ["ignore", full, "pipe"],
      });
      assert.equal(stderr, "error: Cannot write standard output: the disk is full\n");
      assert.equal(status, 2);
    }
    closeSync(full);
  },
);

Deno.test("a typed metric has no iteration or time to choose, not even 0", () => {
  const metric = join(ROOT, "synthetic", "examples", "painleve-gullstrand.json");
  for (const flag of ["--iteration=0", "--time=0", "--time=2"]) {
    const { status, stderr } = quasilocal("analyze", metric, flag);
    assert.deepEqual([status, stderr.includes(flag.split("=")[0])], [2, true]);
  }
});
