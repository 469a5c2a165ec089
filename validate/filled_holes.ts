/** Excised initial data whose interior is filled by extrapolation, which leaves a kink where the two meet. */
import { sliceFromArrays } from "../core/grid/from_arrays.ts";
import { range, sumOver, tabulate } from "../core/math/arrays.ts";
import { distance, type Vec3, vec3 } from "../core/math/vector.ts";
import type { Slice } from "../core/slice/slice.ts";

export interface Filling {
  mass: number;
  /** Grid points to the horizon's radius. */
  points: number;
  /** Where the filling begins, in the horizon's radii. */
  edge: number;
  /** The polynomial passes through this many points outside the edge, `step` radii apart. */
  nodes: number;
  step: number;
  /** ψ to this power is what gets extrapolated. */
  power: number;
}

const CENTER: Vec3 = [0.0031, -0.0022, 0.0013];

/** Schwarzschild in isotropic coordinates. Outside the edge it is exact, with the area 16πM². */
export function filledHole({ mass, points, edge, nodes, step, power }: Filling): Slice {
  const radius = mass / 2;
  const exact = (r: number): number => (1 + radius / r) ** power;
  const radii = range(0, nodes - 1).map((k) => radius * (edge + step * k));
  const filled = (r: number): number =>
    sumOver(nodes, (k) =>
      radii.reduce(
        (term, other, j) => j === k ? term : term * (r - other) / (radii[k] - other),
        exact(radii[k]),
      ));
  const spacing = radius / points;
  const count = 2 * points + 14;
  const first = -spacing * (count - 1) / 2;
  const diagonal = tabulate(count ** 3, (n) => {
    const r = distance(vec3((i) => first + spacing * (Math.floor(n / count ** i) % count)), CENTER);
    return (r < radii[0] ? filled(r) : exact(r)) ** (4 / power);
  });
  const zero = new Float64Array(count ** 3);
  return sliceFromArrays({
    origin: [first, first, first],
    spacing: [spacing, spacing, spacing],
    size: [count, count, count],
    metric: [diagonal, zero, zero, diagonal, zero, diagonal],
    extrinsicCurvature: [zero, zero, zero, zero, zero, zero],
  });
}
