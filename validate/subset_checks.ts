/** No set of holes keeps a common horizon from the search in silence. */
import { analyze } from "../core/analysis/analyze.ts";
import { valueAt } from "../core/analysis/paths.ts";
import { findHorizons } from "../core/finder/all_horizons.ts";
import { ballAround } from "../core/finder/first_surfaces.ts";
import { findHorizon } from "../core/finder/single_horizon.ts";
import { gridSlice } from "../core/grid/grid_slice.ts";
import { computedPatch } from "../core/grid/patch.ts";
import { range } from "../core/math/arrays.ts";
import { seededRandom } from "../core/math/random.ts";
import { bisect } from "../core/math/roots.ts";
import { add, dot, scale, subtract, type Vec3, vec3 } from "../core/math/vector.ts";
import { buildHorizon } from "../core/surface/horizon.ts";
import { resolutionFor } from "../core/analysis/resolution.ts";
import { lmaxOf, radialGap, type Shape, shapeFromRadius } from "../core/surface/shape.ts";
import { brillLindquist } from "../synthetic/brill_lindquist.ts";
import { HOLE, randomDirection } from "./cases.ts";
import { ALL_HOLD, type Check, hasWarning, relativeError, violations } from "./check.ts";
import { LINE, wideBox } from "./finder_cases.ts";
import { areaAround } from "./shooting.ts";

/** The sets, each as the bits of its holes, that lie in no other. */
function outermostOf(sets: readonly number[]): number[] {
  return [...new Set(sets)].filter((set) =>
    !sets.some((other) => other !== set && (other & set) === set)
  )
    .sort((a, b) => a - b);
}

/** Three or four holes, each at 0.6 to 1.7 times the critical separation from an earlier one. */
export function statementsOnHoles(seed: number): Record<string, boolean> {
  const random = seededRandom(seed);
  const isLine = seed % 2 === 0;
  const masses = range(1, 3 + Number(seed % 4 > 1)).map(() => 20 ** -random());
  const holes: { mass: number; position: Vec3 }[] = [];
  for (const mass of masses.map((one) => one / Math.max(...masses))) {
    const other = holes.at(isLine ? -1 : Math.floor(random() * holes.length));
    const critical = other ? (mass + other.mass) * 0.46 + 0.6 * Math.sqrt(mass * other.mass) : 0;
    const step = scale(isLine ? LINE : randomDirection(random), critical * (0.6 + 1.1 * random()));
    holes.push({ mass, position: add(other?.position ?? HOLE.center, step) });
  }
  const { slice } = brillLindquist(holes);
  const setIn = (shape: Shape): number =>
    holes.reduce((set, { position }, k) => set | Number(radialGap(shape)(position) < 0) << k, 0);
  const { horizons } = findHorizons(slice, {
    box: wideBox(ballAround(holes.map((one) => ({ ...one, radius: 0 }))).position, 0.5),
    lmax: 24,
  });
  const found = outermostOf(horizons.map(({ shape }) => setIn(shape)));
  const subsets = range(1, 2 ** holes.length - 1);
  const guessed = subsets.flatMap((set) => {
    const own = holes.filter((_, k) => set >> k & 1);
    const { position } = ballAround(
      own.map(({ position, mass }) => ({ position, radius: mass / 2 })),
    );
    const reach = (n: Vec3): number =>
      Math.max(...own.map((hole) => dot(subtract(hole.position, position), n) + 0.6 * hole.mass));
    const { status, shape } = findHorizon(slice, shapeFromRadius(position, reach, 8), 24);
    return status === "found" ? setIn(shape) : [];
  });
  const name = `seed ${seed}, which gives ${found}${
    horizons.some(({ undecided }) => undecided) ? " and is undecided" : ""
  }`;
  const statements = {
    [`${name}, beside guesses`]: String(outermostOf([...found, ...guessed])) === String(found),
  };
  if (!isLine) return statements;
  const onAxis = holes.map(({ mass, position }) => ({
    mass,
    z: dot(subtract(position, HOLE.center), LINE),
  }));
  for (const last of range(1, holes.length - 1)) {
    for (const first of range(0, last - 1)) {
      const set = 2 ** (last + 1) - 2 ** first;
      if (found.some((other) => other !== set && (other & set) === set)) continue;
      const shape = horizons.find((horizon) => setIn(horizon.shape) === set)?.shape;
      const top = onAxis[last].z;
      const pole = shape &&
        bisect((z) => radialGap(shape)(add(HOLE.center, LINE, z)), top, top + 3);
      const area = areaAround(onAxis, first, last, pole);
      const own = shape && buildHorizon(slice, shape, resolutionFor(lmaxOf(shape))).area;
      statements[`${name}: ${own} around ${set}, beside shooting's ${area}`] = area && own
        ? relativeError(own, area) < 1e-3
        : area === own;
    }
  }
  return statements;
}

/** A common horizon in blocks of which only those near it, or inside it, were saved. */
export function statementsOnBlocks(seed: number): Record<string, boolean> {
  const random = seededRandom(seed);
  const mass = 0.4 + 0.6 * random();
  const separation = ((1 + mass) * 0.46 + 0.6 * Math.sqrt(mass)) * (0.8 + 0.17 * random());
  const line = randomDirection(random);
  const { slice } = brillLindquist([1, mass].map((own, k) => (
    { mass: own, position: add(HOLE.center, line, (k - mass / (1 + mass)) * separation) }
  )));
  const [{ shape }] = findHorizons(slice, { box: wideBox(HOLE.center, 0.4), lmax: 16 }).horizons;
  const [spacing, width, gap] = [
    mass / (14 + 6 * random()),
    4 + Math.floor(12 * random()),
    radialGap(shape),
  ];
  const [margin, corner] = [spacing * (5 * random() - 1), vec3(() => spacing * width * random())];
  const reach = Math.ceil(1.8 / spacing / width);
  const steps = range(-reach - 1, reach);
  const patches = steps.flatMap((i) =>
    steps.flatMap((j) =>
      steps.flatMap((k) => {
        const origin = add(corner, [i, j, k], spacing * width);
        const isKept = range(0, 26).some((n) =>
          gap(add(origin, vec3((c) => Math.floor(n / 3 ** c) % 3), spacing * (width - 1) / 2)) <
            margin
        );
        return isKept
          ? computedPatch(slice.values, {
            origin,
            spacing: vec3(() => spacing),
            size: vec3(() => width),
          })
          : [];
      })
    )
  );
  const { horizons, failures } = analyze(gridSlice(patches), { quick: true });
  const isFound = horizons.length === 1 &&
    relativeError(
        valueAt(horizons[0], "area"),
        areaAround([{ mass: 1, z: 0 }, { mass, z: separation }], 0, 1) ?? NaN,
      ) < 1e-3;
  const isDoubted = horizons.every((horizon) => hasWarning(horizon, "maybe-inner")) &&
    horizons.length + failures.length > 0;
  return { [`seed ${seed}, with ${horizons.length} horizons`]: isFound || isDoubted };
}

export function subsetChecks(full: boolean): Check[] {
  const over = (count: number, statementsOf: typeof statementsOnHoles): Check["measure"] => () =>
    violations(Object.assign({}, ...range(1, count).map(statementsOf)));
  return [{
    name: "finder: three and four holes have the outermost horizons that guesses and shooting give",
    ...ALL_HOLD,
    why: "a guess wraps each subset; on a line, a meridian is shot around each",
    measure: over(full ? 80 : 4, statementsOnHoles),
  }, {
    name: "finder: in tight sets of blocks a common horizon is found, or said to be possible",
    ...ALL_HOLD,
    why: "the data end from a cell inside it to four outside",
    measure: over(full ? 80 : 6, statementsOnBlocks),
  }];
}
