import assert from "node:assert/strict";
import fc from "fast-check";
import { bowenYork } from "../../synthetic/bowen_york.ts";
import { brillLindquist } from "../../synthetic/brill_lindquist.ts";
import { analyticSlice } from "../../synthetic/formula/analytic_slice.ts";
import { dot, minus, symmetric } from "../../synthetic/formula/functions.ts";
import {
  bowenYorkCurvature,
  conformallyFlat,
  punctureFactor,
} from "../../synthetic/conformally_flat.ts";
import { kerr } from "../../synthetic/kerr.ts";
import { kerrIsotropic } from "../../synthetic/kerr_isotropic.ts";
import { onGrid } from "../../synthetic/spacetime.ts";
import { tidal } from "../../synthetic/tidal.ts";
import { assertClose, assertRefused, HOLE } from "../../tools/test_support.ts";
import { seededRandom } from "../math/random.ts";
import { add, frameAbout, fromAngles, scale, vec3 } from "../math/vector.ts";
import { gridSlice } from "../grid/grid_slice.ts";
import { computedPatch } from "../grid/patch.ts";
import { meanRadius, recentered, sphereShape } from "../surface/shape.ts";
import { analyze } from "./analyze.ts";
import { quantitiesOf, quantityAt, valueAt } from "./paths.ts";

/** The power of length in each invariant. */
function dimensionOf(path: string) {
  if (/^(area|spin\.)/.test(path)) return 2;
  const multipole = /axisymmetric\.[MJ]\.(\d)/.exec(path);
  return multipole ? Number(multipole[1]) + 1 : /mass/i.test(path) ? 1 : 0;
}

/** They depend on the coordinates, or on where an integral of a modulus has its kinks. */
const NOT_INVARIANT = /general\.[IL]\.|shearModes|adapted|loopAngle|Residual|isolation|expansion/;

function seededMotion(seed: number) {
  const random = seededRandom(seed);
  const frame = frameAbout(fromAngles(3 * random(), 6 * random()));
  const size = 10 ** (6 * random() - 3);
  const shift = vec3(() => size * (10 * random() - 5));
  const turn = (v: readonly number[]) =>
    v.reduce((sum, part, i) => add(sum, frame[i], part), [0, 0, 0]);
  return {
    size,
    shift,
    turn,
    move: (x: readonly number[]) => add(shift, turn(x), size),
    offset: vec3(() => 0.2 * (random() - 0.5)),
  };
}

function assertSameInvariants(
  found: unknown,
  reference: unknown,
  size: number,
  skip: RegExp,
  tolerance: number,
) {
  const compared = quantitiesOf(reference).filter(([path, q]) =>
    !skip.test(path) && q.value !== null
  );
  assert.ok(compared.length > 60);
  for (const [path, { value }] of compared) {
    assertClose(
      valueAt(found, path) / size ** dimensionOf(path),
      value,
      tolerance * Math.max(1, Math.abs(value)),
      path,
    );
  }
}

Deno.test("Kerr's invariants survive rotating, translating, rescaling and recentering", () => {
  const measure = ({ size, shift, turn, offset }) => {
    const { slice, horizon } = kerr({
      mass: 0.9 * size,
      spin: 0.55,
      axis: turn([0.3, -0.5, 0.8]),
      boost: turn([0.1, 0.2, 0]),
      center: shift,
    });
    return analyze(slice, { shapes: [recentered(horizon, add(shift, offset, size), 20)], lmax: 20 })
      .horizons[0];
  };
  const reference = measure({ size: 1, shift: [0, 0, 0], turn: (v) => v, offset: [0, 0, 0] });
  fc.assert(
    fc.property(fc.nat(), (seed) => {
      const motion = seededMotion(seed);
      const skip = new RegExp(`${NOT_INVARIANT.source}|fromMoments.*([6-9]|10)$|[MJ]\\.[6-8]`);
      assertSameInvariants(measure(motion), reference, motion.size, skip, 1e-7);
    }),
    { seed: 1, numRuns: 3 },
  );
});

Deno.test("so do those of a surface with no symmetry", () => {
  const measure = ({ size, turn, move, offset }) => {
    const holes = [[1, [0, 0, 0], [0.1, 0.2, -0.15]], [0.3, [1.5, 0.3, 0], [0, 0, 0]], [0.25, [
      -0.2,
      1.5,
      0.6,
    ], [0.02, 0, 0]]]
      .map(([mass, position, spin]) => ({
        mass: mass * size,
        position: move(position),
        spin: scale(turn(spin), size ** 2),
      }));
    const slice = analyticSlice((x) =>
      conformallyFlat(punctureFactor(x, holes), bowenYorkCurvature(x, holes))
    );
    const shape = recentered(
      sphereShape(holes[0].position, 0.45 * size),
      add(holes[0].position, offset, size / 2),
      20,
    );
    return analyze(slice, { shapes: [shape], lmax: 20 }).horizons[0];
  };
  const reference = measure({ size: 1, turn: (v) => v, move: (x) => x, offset: [0, 0, 0] });
  fc.assert(
    fc.property(fc.nat(), (seed) => {
      const motion = seededMotion(seed);
      const skip = new RegExp(
        `${NOT_INVARIANT.source}|killingTransport|loop|Circumference|fromMoments|[MJ]\\.[6-8]`,
      );
      assertSameInvariants(measure(motion), reference, motion.size, skip, 1e-6);
    }),
    { seed: 2, numRuns: 3 },
  );
});

Deno.test("a μ₂ beyond extremal Kerr gives a reason, and the other methods still run", () => {
  const { slice, horizon } = bowenYork({ mass: 0.7, spin: [1.2, 0.9, 0] });
  const [{ spin }] = analyze(slice, { shapes: [horizon] }).horizons;
  assert.match(spin.kerrPsi2Moment.reason, /beyond that of extremal Kerr/);
  assert.match(spin.killingTransport.reason, /round/);
  assertClose(spin.approximateKilling.value, 1.5, 1e-10);
});

Deno.test("a triaxial surface warns, and its result holds no NaN", () => {
  const slice = analyticSlice((x) => ({
    metric: symmetric((i, _, delta) =>
      dot(minus(x, [0, 0, 0]), [0, 0, 0]).plus(delta * [1, 2, 3.5][i])
    ),
    k: symmetric((i, j) => x[i].times(x[(j + 1) % 3], 0.01).plus(x[j].times(x[(i + 1) % 3], 0.01))),
  }));
  const [horizon] = analyze(slice, { shapes: [sphereShape([0, 0, 0], 1)], lmax: 16 }).horizons;
  assert.ok(
    ["not-axisymmetric", "not-marginal"].every((code) =>
      horizon.warnings.some((warning) => warning.code === code)
    ),
  );
  for (const [path, q] of quantitiesOf(horizon)) {
    assert.ok(q.value === null ? q.reason : Number.isFinite(q.value + q.error), path);
  }
});

Deno.test("without spin, χ rises along the nearest positive coordinate axis", () => {
  for (const sign of [1, -1]) {
    const { slice, horizon } = tidal({ axis: [0.2, 0.9 * sign, -0.3] });
    assertClose(
      valueAt(
        analyze(slice, { shapes: [horizon], quick: true }).horizons[0],
        "multipoles.axisymmetric.I.3",
      ),
      -0.3064935397 * sign,
      1e-8,
    );
  }
});

Deno.test("single precision widens the error bar where its noise dominates", () => {
  const [double, single] = (["double", "single"] as const).map((precision) =>
    analyze(onGrid(HOLE, 0.04, { precision }), { shapes: [HOLE.horizon], order: 6 }).horizons[0]
      .moments.ricci[2]
  );
  assert.ok(single.error > 20 * double.error);
  assertClose(single.value, HOLE.exact["moments.ricci.2"], single.error);
});

Deno.test("rounding gives a hole without spin none beyond its bar", () => {
  const hole = kerr({ mass: 1.3, spin: 0, center: [0.11, -0.23, 0.07] });
  const slice = onGrid(hole, 0.19, { precision: "single" });
  const [{ spin }] = analyze(slice, { shapes: [hole.horizon], order: 6 }).horizons;
  assertClose(spin.kerrPsi2Moment.value, 0, spin.kerrPsi2Moment.error);
});

Deno.test("a coarse grid warns under-resolved", () => {
  const [horizon] = analyze(onGrid(HOLE, 0.45), { shapes: [HOLE.horizon] }).horizons;
  assert.ok(horizon.warnings.some(({ code }) => code === "under-resolved"));
});

Deno.test("options out of range are refused at once", async () => {
  await assertRefused(() => analyze(HOLE.slice, { lmax: 1e6 }), /lmax = 1000000/);
  await assertRefused(() => analyze(HOLE.slice, { order: 5 }), /order 5/);
  await assertRefused(() => analyze(HOLE.slice), /give a box/);
});

Deno.test("a surface that fails Θ = 0 or Gauss-Bonnet at a fixed degree has a warning", () => {
  const { slice, box } = brillLindquist([
    { mass: 0.9, position: [0.1, 0.2, 0] },
    { mass: 0.1, position: [0.1, 0.2, 0.62] },
  ]);
  const { horizons } = analyze(slice, { box, lmax: 6, quick: true });
  assert.equal(horizons.length, 1);
  assert.ok(horizons[0].warnings.some(({ code }) => code === "surface-truncated"));
});

Deno.test("a pair just too far apart has no false common horizon, with guesses or a high degree", () => {
  // Shooting puts the critical separation at 0.69868, and gives these areas.
  const punctures = [{ mass: 0.8, position: [0, 0, -0.1399] }, {
    mass: 0.2,
    position: [0, 0, 0.5596],
  }];
  const { slice, box } = brillLindquist(punctures);
  const guesses = punctures.map(({ position }) => ({ center: position }));
  for (const options of [{ lmax: 24 }, { guesses, keep: "guessed" }]) {
    const { horizons } = analyze(slice, { box, quick: true, ...options });
    assert.deepEqual(horizons.map(({ inner }) => inner), [false, false]);
    assertClose(horizons[0].area.value, 42.023294, 1e-6);
    assertClose(horizons[1].area.value, 4.967579, 1e-6);
  }
});

Deno.test("the bars of order 8 hold where its stencil reaches the puncture", () => {
  for (const [spin, points] of [[0.8, 3.55], [0.5, 3.9], [0.7, 4.3]]) {
    const hole = kerrIsotropic({
      mass: 1.7,
      spin,
      axis: [0.3, -0.5, 0.8],
      center: [0.11, -0.07, 0.03],
    });
    const [horizon] =
      analyze(onGrid(hole, meanRadius(hole.horizon) / points), { order: 8 }).horizons;
    for (const [path, exact] of Object.entries({ ...hole.exact, "isolation.shear": 0 })) {
      const { value, error } = quantityAt(horizon, path) ?? { value: null };
      if (value !== null) {
        assert.ok(Math.abs(value - exact) < 3 * error, `${path}, ${points} points`);
      }
    }
  }
});

Deno.test("the common horizon of three holes is found in a box that hardly holds it", () => {
  const holes = [
    { mass: 1.7, position: [1.487, -0.5031, -0.2507] },
    { mass: 1.7, position: [-1.0208, 0.2607, 0.3992] },
    { mass: 0.425, position: [-0.8076, -1.7366, -0.0546] },
  ];
  const spacing = vec3(() => 0.0672065);
  const lattice = { origin: [-3.17363, -3.8962, -2.38345], spacing, size: [103, 95, 75] };
  const slice = gridSlice([computedPatch(brillLindquist(holes).slice.values, lattice)]);
  const { horizons } = analyze(slice, { quick: true });
  assert.deepEqual(horizons.map(({ inner }) => inner), [false]);
  // With K_ij = 0 it is a minimal surface. This value is from minimising the area directly.
  assert.ok(Math.abs(horizons[0].area.value / 1.7 ** 2 - 251.005) < 0.02);
});
