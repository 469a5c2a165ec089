import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import fc from "fast-check";
import { InputError } from "../../core/errors.ts";
import { range } from "../../core/math/arrays.ts";
import { add, fromAngles, unit } from "../../core/math/vector.ts";
import { radialGap } from "../../core/surface/shape.ts";
import { assertClose, assertRefused } from "../../tools/test_support.ts";
import { parseShape } from "./shape_file.ts";
import { decodeText } from "../text.ts";

const CENTER = [0.3, -0.2, 0.1];
const tan = (degrees: number) => Math.tan(degrees * Math.PI / 180);
/** The middle of each patch's two angles, and the direction at offsets from it. */
const PATCHES = {
  "+z": [0, 0, (a, b) => [tan(a), tan(b), 1]],
  "+x": [90, 0, (a, b) => [1, tan(b), -tan(a)]],
  "+y": [0, 90, (a, b) => [tan(a), 1, -tan(b)]],
  "-x": [-90, 0, (a, b) => [-1, tan(b), tan(a)]],
  "-y": [0, -90, (a, b) => [tan(a), -1, tan(b)]],
  "-z": [180, 0, (a, b) => [-tan(a), tan(b), -1]],
};

/** A file of AHFinderDirect for the part of the sphere where the axes in `positive` are. */
function shapeText(radius, { positive = "", ghosts = 0, step = 7.5 } = {}) {
  const patches = Object.entries(PATCHES).filter(([name]) =>
    name[0] === "+" || !positive.includes(name[1])
  ).map(([name, [a0, b0, direction]]) => {
    const [as, bs] = [(t) => direction(t, 0), (t) => direction(0, t)].map((line) => {
      const kept = range(-45, 45, step).filter((t) =>
        line(t).every((x, i) => x > -1e-9 || !positive.includes("xyz"[i]))
      );
      return range(kept[0] - ghosts * step, kept.at(-1) + ghosts * step, step);
    });
    const rows = bs.map((b) =>
      as.map((a) => {
        const n = unit(direction(a, b));
        const h = radius(n);
        return [
          a0 + a,
          b0 + b,
          h.toExponential(14),
          ...add(CENTER, n, h).map((x) => x.toPrecision(10)),
        ].join("\t");
      }).join("\n")
    );
    return `### ${name} patch\n# N_rho = ${bs.length}\n# N_sigma = ${as.length}\n#\n${
      rows.join("\n\n")
    }\n`;
  });
  return `# N_patches = ${patches.length}\n# origin = ${CENTER.join(" ")}\n\n${patches.join("\n")}`;
}

function bhahahaText(radius) {
  const rings = range(0, 15).map((i) =>
    range(0, 32).map((j) => {
      const n = fromAngles((i + 0.5) * Math.PI / 16, -Math.PI + (j % 32 + 0.5) * Math.PI / 16);
      return add(CENTER, n, radius(n)).join(" ");
    }).join("\n")
  );
  return `# gnuplot-compatible horizon surface data, at time 1.0\n${rings.join("\n\n")}\n`;
}

function assertDescribes(text: string, radius, tolerance = 1e-8) {
  const gap = radialGap(parseShape(text, "h.gp"));
  for (const n of range(1, 20).map((k) => fromAngles(0.15 * k, 2.4 * k))) {
    assertClose(gap(add(CENTER, n, radius(n))), 0, tolerance);
  }
}

const lumpy = ([x, y, z]) => 0.7 + 0.05 * x * y + 0.03 * z - 0.04 * x * z * z;

Deno.test("parseShape() reads six patches, with or without ghost zones", () => {
  for (const ghosts of [0, 2]) assertDescribes(shapeText(lumpy, { ghosts }), lumpy);
});

Deno.test("parseShape() completes partial files by mirrors or by turns, whichever they have", () => {
  const reflected = ([x, , z]) => 0.7 + 0.05 * x * x - 0.04 * z * z;
  const halfTurn = ([x, y, z]) => reflected([x, y, z]) + 0.03 * x * y;
  const quarterTurn = ([x, y, z]) => 0.7 - 0.04 * z * z + 0.1 * x * y * (x * x - y * y);
  const cases = [
    ["z", halfTurn],
    ["xz", halfTurn],
    ["xz", (n) => reflected(n) + 0.02 * n[1]],
    ["xy", (n) => reflected(n) + 0.02 * n[2]],
    ["xyz", reflected],
    ["xyz", quarterTurn],
  ];
  for (const [k, [positive, radius]] of cases.entries()) {
    assertDescribes(shapeText(radius, { positive, ghosts: k % 2 }), radius);
  }
});

Deno.test("parseShape() reads BHaHAHA's files", () =>
  assertDescribes(bhahahaText(lumpy), lumpy, 1e-6));

Deno.test("parseShape() reads text as people save it", () => {
  const text = shapeText(lumpy, { step: 15 }).replace(/(\d)e([+-])/g, "$1D$2").replaceAll(
    "\n",
    "  \r\n\r\n",
  ).replace("N_patches", "n_PATCHES");
  const wide = Buffer.from(`\ufeff${text}`, "utf16le");
  for (
    const bytes of [
      Buffer.from(`\ufeff${text}`),
      wide,
      Buffer.from(wide).swap16(),
    ]
  ) assertDescribes(decodeText(bytes), lumpy);
});

Deno.test("a file that is cut short or garbled is refused", async () => {
  const text = shapeText(lumpy);
  const rings = bhahahaText(lumpy);
  await assertRefused(
    () => parseShape(text.slice(0, text.indexOf("### -z")), "h.gp"),
    /h\.gp: it announces 6 patches and contains 5/,
  );
  await assertRefused(
    () => parseShape(text.split("\n").slice(0, -5).join("\n"), "h.gp"),
    /-z patch has 165 of its 169 points/,
  );
  await assertRefused(
    () => parseShape(text.replace(/\t6\.\d+e-1/, "\tnan"), "h.gp"),
    /h\.gp, line \d+: expected 6 numbers/,
  );
  await assertRefused(
    () => parseShape(text.replace("origin = 0.3", "origin = 0.4"), "h.gp"),
    /does not match the position/,
  );
  await assertRefused(
    () => parseShape(rings.slice(0, rings.lastIndexOf("\n\n")), "h.gp"),
    /cut short/,
  );
});

Deno.test("damaged text gives a shape or a clear error", () => {
  for (const text of [shapeText(lumpy, { step: 22.5 }), bhahahaText(lumpy)]) {
    fc.assert(
      fc.property(
        fc.oneof(fc.nat(120), fc.nat(text.length)),
        fc.oneof(fc.nat(5), fc.nat(text.length)),
        fc.string({ maxLength: 3 }),
        (at, cut, insert) => {
          try {
            assert.ok(
              parseShape(text.slice(0, at) + insert + text.slice(at + cut), "h.gp", { rough: true })
                .coefficients.every(Number.isFinite),
            );
          } catch (error) {
            assert.ok(error instanceof InputError && error.message.includes("h.gp"), error.stack);
          }
        },
      ),
      { seed: 1, numRuns: 200 },
    );
  }
});
