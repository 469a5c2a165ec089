/** Kerr in the harmonic coordinates of Cook and Scheel (Phys. Rev. D 56, 4775), with its spin along z. */
import type { Slice } from "../core/slice/slice.ts";
import { analyticSlice, splitFourMetric } from "../synthetic/formula/analytic_slice.ts";
import type { Expr } from "../synthetic/formula/expression.ts";
import { dot, log, minus, symmetric } from "../synthetic/formula/functions.ts";
import { HOLE } from "./cases.ts";

/** The Kerr-Schild metric, pulled back by x + iy → (x + iy)(r + ia)/(u + ia) and z → z r/u, with u = r − M. */
export function harmonicKerr(a: number): Slice {
  const { mass, center } = HOLE;
  return analyticSlice((coordinates, t) => {
    const offset = minus(coordinates, center).map((part) => part.over(mass));
    const [x, y, z] = offset;
    const half = dot(offset, offset).minus(a * a).over(2);
    const u = half.plus(half.pow(2).plus(z.times(z, a * a)).sqrt()).sqrt();
    const r = u.plus(1);
    const size = u.pow(2).plus(a * a);
    const re = r.times(u).plus(a * a).over(size);
    const im = size.pow(-1).times(-a);
    const xs = re.times(x).minus(im.times(y));
    const ys = re.times(y).plus(im.times(x));
    const zs = z.times(r).over(u);
    const ts = log(u.plus(Math.sqrt(1 - a * a))).times(2);
    const sum = r.pow(2).plus(a * a);
    const l = [
      r.times(xs).plus(ys.times(a)).over(sum),
      r.times(ys).minus(xs.times(a)).over(sum),
      zs.over(r),
    ];
    const f = r.pow(3).times(2).over(r.pow(4).plus(zs.times(zs, a * a)));
    const along = (i: number): Expr[] =>
      [ts, xs, ys, zs].map((e) => e.derivative(coordinates[i]).times(mass));
    const dt = [0, 1, 2].map((i) => along(i)[0]);
    const dx = [0, 1, 2].map((i) => along(i).slice(1));
    const li = dx.map((d, i) => dot(d, l).plus(dt[i]));
    const ij = symmetric((i, j) =>
      dot(dx[i], dx[j]).minus(dt[i].times(dt[j])).plus(f.times(li[i], li[j]))
    );
    return splitFourMetric(
      {
        tt: f.minus(1),
        ti: li.map((part, i) => f.times(part).minus(dt[i])),
        ij,
      },
      coordinates,
      t,
    );
  });
}
