import { range } from "../core/math/arrays.ts";
import { quasinormalMode } from "../core/series/ringdown/quasinormal.ts";
import { type Check, IN_TOLERANCE, overTolerance, relativeError, worst } from "./check.ts";

const MASS = 1.7;

export const quasinormalChecks: Check[] = [
  {
    name: "quasinormal modes: Schwarzschild has Mω = 0.373672 − 0.088962i",
    what: "the larger difference",
    bound: { most: 5e-7 },
    why: "Leaver's value has six decimals",
    measure() {
      const { frequency, damping } = quasinormalMode({ mass: MASS, spin: 0, m: 1 });
      return Math.max(Math.abs(MASS * frequency - 0.373672), Math.abs(MASS * damping - 0.088962));
    },
  },
  {
    name: "quasinormal modes: the five frequencies of the paper's final hole",
    what: "the largest difference, for J = 0.3 and M = 1.035,",
    bound: { most: 5e-5 },
    why: "the reference values have four decimals",
    measure() {
      const modes = range(-2, 2).map((m) =>
        quasinormalMode({ mass: 1.035, spin: 0.3 / 1.035 ** 2, m })
      );
      return worst([
        ...[0.3316, 0.3470, 0.3638, 0.3820, 0.4018].map((known, k) =>
          [`m = ${k - 2}`, Math.abs(modes[k].frequency - known)] as const
        ),
        [
          "damping",
          Math.max(Math.abs(modes[0].damping - 0.0862), Math.abs(modes[4].damping - 0.0849)),
        ],
      ]);
    },
  },
  {
    name:
      "quasinormal modes: l = 3 and 4 without spin, and l = m = 3 beside the fit of Berti et al.",
    ...IN_TOLERANCE,
    why: "the values have six decimals; the fit 1.8956 − 1.3043 (1 − a/M)^0.1818 is good to 1.4%",
    measure() {
      const known = [[3, 0.599443, 0.092703], [4, 0.809178, 0.094164]];
      const spinning = quasinormalMode({ mass: 1, spin: 0.7, l: 3, m: 3 }).frequency;
      return overTolerance([
        ...known.flatMap(([l, frequency, damping]) =>
          range(-l, l).map((m): [string, number, number] => {
            // So small a spin still takes the path through the spheroidal harmonics.
            const mode = quasinormalMode({ mass: 2, spin: 1e-8, l, m });
            return [
              `(${l}, ${m})`,
              Math.hypot(2 * mode.frequency - frequency, 2 * mode.damping - damping),
              1e-6,
            ];
          })
        ),
        ["a/M = 0.7", relativeError(spinning, 1.8956 - 1.3043 * 0.3 ** 0.1818), 0.014],
      ]);
    },
  },
];
