import { range } from "../core/math/arrays.ts";
import { quasinormalMode } from "../core/series/ringdown/quasinormal.ts";
import { type Check, IN_TOLERANCE, overTolerance, relativeError, worst } from "./check.ts";

const MASS = 1.7;

/**
 * l, m, n, a/M, Re Mω and −Im Mω, by version 0.4.4 of Leo Stein's Python package qnm (arXiv:1908.10377),
 * which solves the angular equation spectrally. Near a/M = 1 it was allowed 400,000 terms.
 */
const QNM = [
  [2, 0, 4, 0, 0.2075146, 0.9468449],
  [2, 0, 7, 0, 0.0928223, 1.7038412],
  [4, 0, 7, 0, 0.5879088, 1.5971707],
  [2, 2, 4, 0.7, 0.4403850, 0.7537997],
  [2, 2, 5, 0.95, 0.5184377, 0.7280439],
  [2, 2, 6, 0.95, 0.7228413, 0.6015248],
  [2, 2, 7, 0.7, 0.4255373, 1.2871194],
  [2, 2, 7, 0.999, 0.9556426, 0.1369612],
  [2, 1, 2, 0.999, 0.5031936, 0.0544355],
  [2, 0, 6, 0.95, 0.1252708, 1.2186913],
  [2, -2, 3, 0.999, 0.1341223, 0.7733000],
  [2, -2, 7, 0.4, 0.1048208, 1.8079028],
  [3, 3, 7, 0.9, 0.9981623, 0.9983518],
  [3, 2, 3, 0.999, 0.9998307, 0.0865144],
  [3, 1, 4, 0.99, 0.5209121, 0.2668590],
  [3, 1, 5, 0.95, 0.5898954, 0.6734616],
  [3, -3, 5, 0.8, 0.2673998, 1.2263659],
  [4, 4, 6, 0.6, 0.9681534, 1.1958858],
  [4, 2, 3, 0.999, 1.0041753, 0.0893184],
  [4, 1, 7, 0.95, 0.5920901, 0.8388384],
  [4, 0, 3, 0.999, 0.8184014, 0.5632467],
  [4, -4, 7, 0.2, 0.5159032, 1.6293548],
];

export const quasinormalChecks: Check[] = [
  {
    name: "quasinormal modes: overtones to n = 7 and spins to 0.999, against the qnm package",
    what: "the largest difference of Mω",
    bound: { most: 1e-5 },
    why: "any other root is more than 0.01 away",
    measure: () =>
      worst(QNM.map(([l, m, n, spin, real, imaginary]) => {
        const { frequency, damping } = quasinormalMode({ mass: MASS, spin, l, m, n });
        return [
          `(${l}, ${m}, ${n}) at ${spin}`,
          Math.hypot(MASS * frequency - real, MASS * damping - imaginary),
        ];
      })),
  },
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
