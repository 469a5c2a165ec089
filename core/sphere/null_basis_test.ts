import { testCheck } from "../../tools/test_support.ts";
import { euclideanNorm, range } from "../math/arrays.ts";
import { harmonicIndex, perDegree } from "./harmonics.ts";
import { toNullBasis } from "./null_basis.ts";

testCheck({
  name: "null-vector basis: its condition number at l = 10 is √binomial(20, 10)",
  what: "the ratio of the largest to the least stretch of a harmonic",
  bound: { least: 429.8, most: 429.9 },
  why: "√184756 = 429.83",
  measure() {
    const stretches = range(-10, 10).map((m) => {
      const { re, im } = toNullBasis(
        perDegree(10, () => 0).fill(1, harmonicIndex(10, m), harmonicIndex(10, m) + 1),
      );
      return Math.hypot(euclideanNorm(re), euclideanNorm(im));
    });
    return Math.max(...stretches) / Math.min(...stretches);
  },
});
