import { once } from "../../core/math/memo.ts";
import { join } from "node:path";
import { valueAt } from "../../core/analysis/paths.ts";
import { ALL_HOLD, type Check, hasWarning, relativeError, violations, worst } from "../check.ts";
import { DATA_FILES, type ReferenceRuns, wholeSeries } from "./reference_runs.ts";

const name = "ringdown";
const AKV = "spin.approximateKilling";

/** Time, area, spin and I₂, by an independent analysis. */
const TABLE = [
  [8, 53.079, 0.30012, -0.0742],
  [16, 53.090, 0.30006, -0.0573],
  [24, 53.078, 0.30010, -0.0671],
  [32, 53.084, 0.30014, -0.0623],
  [48, 53.089, 0.30010, -0.0635],
  [64, 53.097, 0.30006, -0.0637],
];

export function ringdownChecks(runs: ReferenceRuns): Check[] {
  const blind = once(() => wholeSeries(runs.files(name, DATA_FILES)));
  const whole = once(() => wholeSeries([join(runs.folder, name)]));
  const fitted = (
    key: "frequency" | "damping",
    least: number,
    most: number,
    paper: number,
  ): Check => ({
    name: `data: ringdown, the ${key} of the five l = 2 parts`,
    what: `the ${key}`,
    bound: { least, most },
    why:
      `several azimuthal numbers ring at once, so windows differ this much; the paper has ${paper}`,
    measure: async () => (await blind()).merged.ringdown[key].value ?? NaN,
  });
  return [
    {
      name: "data: ringdown, a puncture within the stencil's reach at iteration 0",
      ...ALL_HOLD,
      why: "the slice is that of puncture-pair, whose finer grid gives 53.0421",
      async measure() {
        const [first] = await runs.horizons({ name, from: /^admbase/ });
        return violations({
          "the area, to 2e-5": relativeError(valueAt(first, "area"), 53.0421) < 2e-5,
          "the full stencil": first.resolution.stencil === 6,
          "not under-resolved": !hasWarning(first, "under-resolved"),
        });
      },
    },
    {
      name: "data: ringdown, McLachlan's variables give what the ADM ones give",
      what: "the larger relative difference of the area and the spin, at iteration 1536,",
      bound: { most: 1e-4 },
      why: "only the interpolated variables differ",
      async measure() {
        const [[evolved], [adm]] = [
          await runs.horizons({ name, from: /^ml_bssn/, iteration: 1536 }),
          await runs.horizons({ name, from: /^admbase/, iteration: 1536 }),
        ];
        return worst(
          ["area", AKV].map((
            path,
          ) => [path, relativeError(valueAt(evolved, path), valueAt(adm, path))]),
        );
      },
    },
    {
      name: "data: ringdown, 33 slices of one horizon, with steady area and spin",
      ...ALL_HOLD,
      why: "from t = 4 on, the area lies from 53.07 to 53.11 and the spin from 0.2999 to 0.3002",
      async measure() {
        const { steps } = await blind();
        const late = steps.slice(2).map(({ horizons }) => horizons[0].horizon);
        const within = (path: string, lo: number, hi: number): boolean =>
          late.every((h) => valueAt(h, path) > lo && valueAt(h, path) < hi);
        return violations({
          "one horizon on each": steps.length === 33 &&
            steps.every(({ horizons }) => String(horizons.map(({ number }) => number)) === "1"),
          "the area": within("area", 53.07, 53.11),
          "the spin": within(AKV, 0.2999, 0.3002),
          "the constraints": !steps.some(({ horizons }) =>
            hasWarning(horizons[0].horizon, "constraints")
          ),
        });
      },
    },
    {
      name: "data: ringdown, the area, spin and I₂ at six times",
      what: "the largest difference, in units of the reference's last digit,",
      bound: { most: 1 },
      why: "an independent analysis of the same files gives these digits",
      async measure() {
        const { steps } = await blind();
        return worst(
          TABLE.flatMap(([time, ...known]) =>
            ([["area", 1e-3], [AKV, 1e-5], ["multipoles.axisymmetric.I.2", 1e-4]] as const).map((
              [path, digit],
              k,
            ) =>
              [
                `${path} at t = ${time}`,
                Math.abs(valueAt(steps[time / 2].horizons[0].horizon, path) - known[k]) / digit,
              ] as const
            )
          ),
        );
      },
    },
    {
      name: "data: ringdown, the spin splits the frequencies of m = 0, 1 and 2",
      what: "the largest difference",
      bound: { most: 0.008 },
      why: "an independent fit gives 0.364, 0.379 and 0.400, and its windows differ by this much",
      async measure() {
        const { modes } = (await blind()).merged.ringdown;
        return worst(
          [0.364, 0.379, 0.4].map((
            known,
            m,
          ) => [`m = ${m}`, Math.abs(valueAt(modes[m], "frequency") - known)]),
        );
      },
    },
    fitted("frequency", 0.34, 0.39, 0.355),
    fitted("damping", 0.075, 0.105, 0.088),
    {
      name: "data: ringdown, the shape files beside the data change no result",
      what: "the largest relative difference of the area or the spin",
      bound: { most: 1e-8 },
      why: "a guess only starts the finder, whose tolerance this is",
      async measure() {
        const [a, b] = [await blind(), await whole()];
        return worst(
          a.steps.flatMap((step, k) =>
            ["area", AKV].map((path) =>
              [
                `${path} at ${step.iteration}`,
                relativeError(
                  valueAt(step.horizons[0].horizon, path),
                  valueAt(b.steps[k].horizons[0].horizon, path),
                ),
              ] as const
            )
          ),
        );
      },
    },
  ];
}
