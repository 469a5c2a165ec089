/** A study of convergence, as the terminal and the report both show it. */
import { groupBy, median } from "../../core/math/arrays.ts";
import { declaredIn } from "../../core/measures/table.ts";
import type { Convergence, ConvergenceRow } from "../../core/series/convergence/convergence.ts";
import { formatTime } from "../../core/series/history.ts";
import type { Converged, Verdict } from "../../core/series/convergence/richardson.ts";
import { plain, withError } from "./format.ts";
import type { Row, Section } from "./section.ts";

const MAIN_MEASURES: Readonly<Record<string, string>> = {
  "area": "area",
  "mass": "mass M",
  "spin.approximateKilling": "spin J",
  "dimensionlessSpin": "spin J/M²",
};

/** Those that get a verdict and a figure. */
export const JUDGED_MEASURES: Readonly<Record<string, string>> = {
  ...MAIN_MEASURES,
  "moments.ricci.2": "μ₂(R̂)",
  "multipoles.axisymmetric.I.2": "I₂",
};

const MULTIPOLES = { "I.2": "I₂", "L.1": "L₁", "L.3": "L₃", "I.4": "I₄" };

export function titleOf({ horizon, unstable }: ConvergenceRow): string {
  return `${unstable ? "Unstable surface" : "Horizon"} ${horizon}`;
}

/** Each verdict in a sentence, in the column of the order where there is none, and explained. */
const VERDICTS: Record<Verdict, { words: string; cell?: string; meaning?: string }> = {
  "converges": { words: "converges" },
  "unconfirmed": {
    words: "order unconfirmed",
    cell: "assumed",
    meaning: "two runs cannot measure an order, so the extrapolation assumes the expected one",
  },
  "within-bars": {
    words: "agrees within the error estimates",
    cell: "unresolved",
    meaning: "the runs differ by too little, beside the error of the analysis, to measure an order",
  },
  "does-not-converge": {
    words: "does not converge",
    cell: "none",
    meaning:
      "the differences fit no plausible order, and ± is at least three times the runs' spread",
  },
  "no-bars": {
    words: "undecided without error estimates",
    cell: "unknown",
    meaning:
      "without error estimates, differences between the runs cannot be distinguished from noise",
  },
};

const INTERPOLATED =
  "The values are interpolated in time, so ± omits any variation faster than the slices resolve.";

function orderOf({ order, verdict }: Converged): string {
  return VERDICTS[verdict].cell ?? order?.toFixed(2) ?? "—";
}

/** The median of the orders that the runs show. NaN where they show none. */
export function medianOrder(values: readonly Converged[]): number {
  return median(values.flatMap(({ verdict, order }) => verdict === "converges" && order || []));
}

/** Such as "converges at 4 of 5 times (median order 4.72); does not converge at 1 of 5 times". */
function verdictOver(values: readonly Converged[]): string {
  const groups = [...groupBy(values, ({ verdict }) => verdict)];
  return groups.sort(([, a], [, b]) => b.length - a.length).map(([verdict, own]) => {
    const when = values.length > 1 ? ` at ${own.length} of ${values.length} times` : "";
    const order = `${own.length > 1 ? "median " : ""}order ${medianOrder(own).toFixed(2)}`;
    return `${VERDICTS[verdict].words}${when}${verdict === "converges" ? ` (${order})` : ""}`;
  }).join("; ");
}

function verdictRows(rows: readonly ConvergenceRow[]): string[][] {
  return Object.entries(JUDGED_MEASURES).flatMap(([path, label]) => {
    const values = rows.flatMap((row) => row.values[path] ?? []);
    return values.length > 0 ? [[label, verdictOver(values)]] : [];
  });
}

type Table = Pick<Section, "header" | "companions" | "rows"> & { shown: Converged[] };

/** One horizon at one time, with a line for each measure. */
function detailedTable({ values }: ConvergenceRow): Table {
  const labels = new Map([
    ...Object.entries(MAIN_MEASURES),
    ...declaredIn("spin", "scalar").slice(1).map(({ path, label }) =>
      [path, `J, ${label}`] as const
    ),
    ...Object.entries(MULTIPOLES).map(([name, label]) =>
      [`multipoles.axisymmetric.${name}`, label] as const
    ),
  ]);
  const measured = [...labels].filter(([path]) => path in values);
  const rows = measured.map(([path, label]): Row => {
    const { value, error, extrapolated } = values[path];
    return [
      label,
      { value, error },
      orderOf(values[path]),
      extrapolated === null ? "—" : withError(extrapolated, error, { hidesError: true }),
    ];
  });
  return {
    header: ["measure", "finest run", "order", "extrapolated"],
    rows,
    shown: measured.map(([path]) => values[path]),
  };
}

/** One horizon, with a line for each time. */
function timedTable(all: readonly ConvergenceRow[]): Table {
  const paths = Object.keys(MAIN_MEASURES);
  return {
    header: ["time", ...Object.values(MAIN_MEASURES).flatMap((label) => [label, "order"])],
    companions: paths.map((_, k) => 2 * k + 2),
    rows: all.map(({ time, values }) => [
      formatTime(time),
      ...paths.flatMap((path) =>
        path in values ? [values[path], orderOf(values[path])] : ["—", "—"]
      ),
    ]),
    shown: all.flatMap(({ values }) => paths.flatMap((path) => values[path] ?? [])),
  };
}

/** Explains the words that stand in a table in place of an order. */
function keyTo(shown: readonly Converged[]): string[] {
  return Object.entries(VERDICTS).flatMap(([name, { cell, meaning }]) =>
    cell && shown.some(({ verdict }) => verdict === name) ? [`Order "${cell}": ${meaning}.`] : []
  );
}

/** The verdicts on each horizon, the list of runs, and each horizon's values. */
export function convergenceSections(
  { spacings, inputs, rows }: Convergence,
): { verdicts: Section[]; runs: Section; values: Section[] } {
  const horizons = [...groupBy(rows, ({ horizon }) => horizon).values()];
  const verdicts = horizons.map((own) => ({
    title: `Convergence of ${titleOf(own[0]).toLowerCase()}`,
    rows: verdictRows(own),
  }));
  const runs = {
    title: "Runs",
    header: ["spacing", "results"],
    rows: inputs.map((input, k) => [plain(spacings[k]), input]),
  };
  const values = horizons.map((own) => {
    const { shown, ...table } = own.length > 1 ? timedTable(own) : detailedTable(own[0]);
    const meaning = own.some((row) => row.values.area?.bars.includes(null))
      ? "± is estimated from the differences between the runs. The error of the analysis is unknown."
      : "± is the total error of the finest run: that of the simulation and that of the analysis.";
    return {
      title: `${titleOf(own[0])}${own.length > 1 ? "" : ` at t = ${formatTime(own[0].time)}`}`,
      ...table,
      lines: [meaning, ...own[0].interpolated ? [INTERPOLATED] : [], ...keyTo(shown)],
    };
  });
  return { verdicts, runs, values };
}
