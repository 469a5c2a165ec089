/** The totals of slices whose energy, momentum and angular momentum are known. */
import { analyze } from "../core/analysis/analyze.ts";
import { admQuantitiesOf, type Totals } from "../core/adm/adm_quantities.ts";
import { distance, norm } from "../core/math/vector.ts";
import { asData } from "../core/plain/plain_slice.ts";
import { kerr } from "../synthetic/kerr.ts";
import { BOOST, HOLE } from "./cases.ts";
import { type Check, IN_TOLERANCE, overTolerance, worst } from "./check.ts";
import { boostedKerr, type KnownTotals, knownTotals, SPIN } from "./adm_cases.ts";
import { plantedSlice } from "./adm_random.ts";
import { against, coverageChecks, type Trial } from "./coverage.ts";

const NUMBERS = ["the energy", "the momentum", "the angular momentum"] as const;

export function trialsOf(
  { energy, vectorErrors, ...vectors }: Totals,
  known: KnownTotals,
  isWellSampled = true,
): Record<(typeof NUMBERS)[number], Trial> {
  const trial = (found: Trial["found"]): Trial => ({ name: known.name, found, isWellSampled });
  const ofVector = (name: "momentum" | "angularMomentum"): Trial => {
    const vector = vectors[name];
    const error = vectorErrors[name] ?? NaN;
    return trial(vector ? { miss: distance(vector, known[name]), error } : undefined);
  };
  return {
    "the energy": trial(against(energy, known.energy)),
    "the momentum": ofVector("momentum"),
    "the angular momentum": ofVector("angularMomentum"),
  };
}

export function admChecks(full: boolean): Check[] {
  return [
    {
      name: "totals: boosted, tilted Kerr without a grid has E = γM and P = γMv",
      ...IN_TOLERANCE,
      why: "the ADM energy and momentum form a four-vector",
      measure() {
        const { slice, box } = kerr({ ...HOLE, spin: SPIN, boost: BOOST });
        const { totals } = analyze(slice, { box, quick: true, totals: true });
        const known = boostedKerr(BOOST);
        const [energy, momentum, spin] = Object.values(totals ? trialsOf(totals, known) : {})
          .map(({ found }: Trial) => found?.miss ?? NaN);
        return overTolerance([
          ["E", energy / known.energy, 1e-5],
          ["P", momentum / norm(known.momentum), 1e-4],
          ["J", spin / norm(known.angularMomentum), 1e-4],
        ]);
      },
    },
    {
      name: "totals: the error estimates hold the exact values, in several gauges",
      what: "the largest error over its estimate",
      bound: { most: 1 },
      why: "an estimate includes the extrapolation and the quadrature",
      measure: () =>
        worst(
          knownTotals().flatMap((known) =>
            Object.entries(trialsOf(admQuantitiesOf(asData(known.slice), [known.hole]), known))
              .map(([number, { name, found }]) =>
                [`${name}, ${number}`, found ? found.miss / found.error : NaN] as const
              )
          ),
        ),
    },
    ...coverageChecks("totals", NUMBERS, full ? 504 : 12, (seed) => {
      const { known, slice, isWellSampled } = plantedSlice(seed);
      return trialsOf(admQuantitiesOf(slice, [known.hole]), {
        ...known,
        name: `seed ${seed}, ${known.name}`,
      }, isWellSampled);
    }),
  ];
}
