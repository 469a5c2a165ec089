/** A study of convergence, as the terminal and the report both show it. */
import { groupBy } from "../core/math/arrays.ts";
import { declaredIn } from "../core/measures/table.ts";
import type { Convergence, ConvergenceRow } from "../core/series/convergence.ts";
import { formatTime } from "../core/series/history.ts";
import type { Converged } from "../core/series/richardson.ts";
import { plain, withError } from "./format.ts";
import type { Section } from "./series_rows.ts";

export const MAIN_MEASURES: Readonly<Record<string, string>> = {
  "area": "area",
  "mass": "mass M",
  "spin.approximateKilling": "spin J",
  "dimensionlessSpin": "spin J/M²",
};

const MULTIPOLES = { "I.2": "I₂", "L.1": "L₁", "L.3": "L₃", "I.4": "I₄" };

export function titleOf({ horizon, unstable }: ConvergenceRow): string {
  return `${unstable ? "Unstable surface" : "Horizon"} ${horizon}`;
}

function orderOf({ order }: Converged): string {
  return order?.toFixed(2) ?? "—";
}

/** One horizon at one time, with a line for each measure. */
function detailedRows({ values }: ConvergenceRow): string[][] {
  const labels = new Map([
    ...Object.entries(MAIN_MEASURES),
    ...declaredIn("spin", "scalar").slice(1).map(({ path, label }) =>
      [path, `J, ${label}`] as const
    ),
    ...Object.entries(MULTIPOLES).map(([name, label]) =>
      [`multipoles.axisymmetric.${name}`, label] as const
    ),
  ]);
  const rows = [...labels].filter(([path]) => path in values).map(([path, label]) => {
    const { value, error, extrapolated } = values[path];
    const limit = extrapolated === null
      ? "—"
      : withError(extrapolated, error).replace(/ ± [\d.e-]+/, "");
    return [label, withError(value, error), orderOf(values[path]), limit];
  });
  return [["measure", "finest run", "order", "extrapolated"], ...rows];
}

/** One horizon, with a line for each time. */
function timedRows(rows: readonly ConvergenceRow[]): string[][] {
  return [
    ["time", ...Object.values(MAIN_MEASURES).flatMap((label) => [label, "order"])],
    ...rows.map(({ time, values }) => [
      formatTime(time),
      ...Object.keys(MAIN_MEASURES).flatMap((path) =>
        path in values
          ? [withError(values[path].value, values[path].error), orderOf(values[path])]
          : ["—", "—"]
      ),
    ]),
  ];
}

export function convergenceSections({ spacings, inputs, rows }: Convergence): Section[] {
  const lines = [
    "± is the whole error of the finest run, the simulation's included.",
    spacings.length > 2
      ? "Where there is no order the runs do not converge, and ± is three times their spread."
      : "Two runs show no order: it is the expected one.",
  ];
  const runs = inputs.map((input, k) => [plain(spacings[k]), input]);
  return [
    { title: "Runs", rows: [["spacing", "results"], ...runs], hasHeader: true, lines },
    ...[...groupBy(rows, ({ horizon }) => horizon)].map(([, own]) => ({
      title: `${titleOf(own[0])}${own.length > 1 ? "" : ` at t = ${formatTime(own[0].time)}`}`,
      rows: own.length > 1 ? timedRows(own) : detailedRows(own[0]),
      hasHeader: true,
      lines: [],
    })),
  ];
}
