import { cross, dot, type Vec3, vec3 } from "../math/vector.ts";
import { gaussLegendre } from "../sphere/legendre.ts";
import { type Axis, axisOf, type Nodes } from "./axis.ts";
import { BASIS, type Derivatives, newLine } from "./basis.ts";
import { type Chart, type PlaceGuess, type Side, withinReach } from "./chart.ts";

/** The weights that multiply a, b and c to give v. */
export function componentsIn(a: Vec3, b: Vec3, c: Vec3, v: Vec3): Vec3 {
  const across = cross(b, c);
  const volume = dot(a, across);
  const turned = cross(a, v);
  return [dot(v, across) / volume, dot(c, turned) / volume, -dot(b, turned) / volume];
}

const MOST_HOPS = 4;
const LINES = [newLine(), newLine()];

function onFace({ axis, sign }: Side, u: number, v: number): Vec3 {
  return vec3((a) => [sign, u, v][(a + 3 - axis) % 3]);
}

/** A deformed cube, with a product of polynomials. Its coefficients are the values at the points. */
export class BrickChart implements Chart {
  readonly extents: Vec3;
  readonly axes: readonly Axis[];

  constructor(nodes: readonly Nodes[], extents: Vec3) {
    this.extents = extents;
    this.axes = nodes.map((kind, a) => axisOf(kind, extents[a]));
  }

  expand(values: Float64Array): Float64Array {
    return values;
  }

  setBasis(place: Vec3, order: Derivatives, dropped: number): void {
    const { line, sheet } = BASIS;
    const second = this.axes[1].weightsAt(place[1], dropped, LINES[0]);
    const third = this.axes[2].weightsAt(place[2], dropped, LINES[1]);
    const [u, du, ddu] = second.of;
    const [v, dv, ddv] = third.of;
    const [b, b1, b2, b11, b12, b22] = sheet.of;
    const [n0, n1] = this.extents;
    let row = 0;
    for (let k = 0; k < third.count; k++) {
      for (let j = 0; j < second.count; j++, row++) {
        sheet.starts[row] = n0 * (second.first + j + n1 * (third.first + k));
        b[row] = u[j] * v[k];
        b1[row] = du[j] * v[k];
        b2[row] = u[j] * dv[k];
        if (order < 2) continue;
        b11[row] = ddu[j] * v[k];
        b12[row] = du[j] * dv[k];
        b22[row] = u[j] * ddv[k];
      }
    }
    sheet.count = row;
    this.axes[0].weightsAt(place[0], dropped, line);
  }

  moved(place: Vec3, step: Vec3): Vec3 {
    return vec3((a) => withinReach(place[a] + step[a]));
  }

  excess(place: Vec3): number {
    return Math.max(Math.abs(place[0]), Math.abs(place[1]), Math.abs(place[2])) - 1;
  }

  /** Newton's method from node to node, with differences for the Jacobian. It sums no polynomial. */
  estimate([x, y, z]: readonly Float64Array[], point: Vec3): PlaceGuess {
    const { axes, extents: [n0, n1, n2] } = this;
    const tangent = ({ nodes }: Axis, i: number, at: number, stride: number): Vec3 => {
      const below = Math.max(0, i - 1);
      const above = Math.min(nodes.length - 1, i + 1);
      const from = at + (below - i) * stride;
      const to = at + (above - i) * stride;
      const span = nodes[above] - nodes[below];
      return [(x[to] - x[from]) / span, (y[to] - y[from]) / span, (z[to] - z[from]) / span];
    };
    let i = n0 >> 1;
    let j = n1 >> 1;
    let k = n2 >> 1;
    for (let hops = 0;; hops++) {
      const at = i + n0 * (j + n1 * k);
      const step = componentsIn(
        tangent(axes[0], i, at, 1),
        tangent(axes[1], j, at, n0),
        tangent(axes[2], k, at, n0 * n1),
        [point[0] - x[at], point[1] - y[at], point[2] - z[at]],
      );
      const place: Vec3 = [
        axes[0].nodes[i] + step[0],
        axes[1].nodes[j] + step[1],
        axes[2].nodes[k] + step[2],
      ];
      i = axes[0].nearest(place[0]);
      j = axes[1].nearest(place[1]);
      k = axes[2].nearest(place[2]);
      if (hops === MOST_HOPS || at === i + n0 * (j + n1 * k)) {
        return { place, excess: this.excess(place) };
      }
    }
  }

  faceRule(side: Side, count: number): { place: Vec3; weight: number }[] {
    const { nodes, weights } = gaussLegendre(count);
    return [...nodes].flatMap((u, i) =>
      [...nodes].map((v, j) => ({ place: onFace(side, u, v), weight: weights[i] * weights[j] }))
    );
  }

  faceCorners(side: Side): Vec3[] {
    return [[-1, -1], [1, -1], [1, 1], [-1, 1]].map(([u, v]) => onFace(side, u, v));
  }
}
