/** The summary of a series, as the terminal and the report both show it. */
import { groupBy } from "../../core/math/arrays.ts";
import { describeTimes, formatTime } from "../../core/series/history.ts";
import type { RingdownFit } from "../../core/series/ringdown/ringdown.ts";
import type { Ringdown } from "../../core/series/ringdown/ringdown_summary.ts";
import type { SeriesWarning } from "../../core/series/series_warnings.ts";
import type { Merger } from "../../core/series/summary.ts";
import type { MergedSeries } from "../../run/merge.ts";
import { formatQuantity, formatVectorWithError, plain } from "./format.ts";
import { energyBalanceSection } from "./adm_quantities.ts";

/** A heading with a table, which may be empty, and sentences after it. */
export interface Section {
  title: string;
  rows: string[][];
  hasHeader?: boolean;
  lines: string[];
}

const BETWEEN_SLICES = "± is the error of the analysis and of the interpolation in time";

function holesSection(merged: MergedSeries): Section {
  const { summary: { holes, massRatio, mergers }, histories, referenceTime } = merged;
  const rows = holes.map(({ horizon, time, mass, dimensionlessSpin, spinVector, vectorErrors }) => [
    String(horizon),
    formatTime(time),
    formatQuantity(mass),
    formatQuantity(dimensionlessSpin),
    spinVector ? formatVectorWithError(spinVector, vectorErrors.spinVector) : "—",
  ]);
  const sentence = ({ time, between, of, into }: Merger): string => {
    const [before, after] = (between ?? [time.value - time.error, time.value + time.error]).map(
      formatTime,
    );
    const merge = `Horizons ${of.join(" and ")} merge into horizon ${into}`;
    if (between) {
      return `${merge} at t = ${
        formatQuantity(time)
      }, between the slices at ${before} and ${after}.`;
    }
    const isOpen = histories.some(({ number, timeSamples }) =>
      of.includes(number) &&
      timeSamples.findLast(({ inner }) => !inner)?.warnings.includes("maybe-inner")
    );
    return `${merge} between t = ${before} and ${after}` +
      (isOpen ? ", or earlier if it lay beyond the saved data." : ".");
  };
  return {
    title: referenceTime === undefined
      ? "The holes as they begin (± is the error of the analysis)"
      : `The holes at t = ${formatTime(referenceTime)} (${BETWEEN_SLICES})`,
    rows: [["horizon", "time", "mass M", "spin J/M²", "spin vector J"], ...rows],
    hasHeader: true,
    lines: [
      ...massRatio ? [`The mass ratio is ${formatQuantity(massRatio)}.`] : [],
      ...mergers.map(sentence),
    ],
  };
}

function binarySections({ summary: { holes, binary, whyNoBinary } }: MergedSeries): Section[] {
  if (!binary) {
    const lines = [`There is no orbit to quote: ${whyNoBinary}.`];
    return holes.length < 2 ? [] : [{ title: "No binary", rows: [], lines }];
  }
  const quantities = [
    ["separation", binary.separation],
    ["orbital frequency Ω", binary.orbitalFrequency],
    ["χ_eff", binary.chiEff],
    ["χ_p", binary.chiP],
    ["orbits in the series", binary.orbits],
  ] as const;
  const withheld = groupBy(
    quantities,
    ([, quantity]) => quantity.value === null && quantity.reason,
  );
  return [{
    title: `The binary at t = ${formatTime(binary.time)} (${BETWEEN_SLICES})`,
    rows: (withheld.get(false) ?? []).map(([label, quantity]) => [label, formatQuantity(quantity)]),
    lines: [
      ...[...withheld].flatMap(([reason, group]) =>
        reason ? `No number for ${group.map(([label]) => label).join(", ")}: ${reason}.` : []
      ),
      "These depend on the coordinates, as do the spins' directions; the masses and J/M² do not.",
      ...binary.time === 0
        ? ["At t = 0 the gauge is still to settle, faster than slices show: see --reference-time."]
        : [],
    ],
  }];
}

function remnantSection({ summary: { remnant, whyNoRemnant } }: MergedSeries): Section {
  if (!remnant) {
    return { title: "No remnant", rows: [], lines: [`Nothing has settled: ${whyNoRemnant}.`] };
  }
  const { horizon, window, vectorErrors } = remnant;
  const [from, to] = window.map(formatTime);
  const bars = remnant.spin.value !== null && remnant.spin.error === null
    ? "its errors are unknown, as the slices have none"
    : "± holds its drift and wobble too";
  return {
    title: `The remnant: horizon ${horizon}, from t = ${from} to ${to} (${bars})`,
    rows: [
      ["mass M", formatQuantity(remnant.mass)],
      ["spin J/M²", formatQuantity(remnant.dimensionlessSpin)],
      ["spin J", formatQuantity(remnant.spin)],
      ["area", formatQuantity(remnant.area)],
      [
        "spin vector J",
        formatVectorWithError(remnant.spinVector, vectorErrors.spinVector ?? undefined),
      ],
      [
        "coordinate velocity",
        remnant.velocity
          ? formatVectorWithError(remnant.velocity, vectorErrors.velocity ?? undefined)
          : "unknown without times",
      ],
    ],
    lines: [
      ...remnant.velocity ? [remnant.velocityNote] : [],
      "An error that stays constant shows only between resolutions: see converge.",
    ],
  };
}

function ringdownSection({ modes, others, signals, kerr, ...main }: Ringdown): Section {
  const fits: [string, RingdownFit | undefined, { frequency: number; damping: number }?][] = [
    ...modes.map((
      mode,
    ): (typeof fits)[number] => [`(${mode.l}, ${mode.m})`, mode, mode.kerr ?? undefined]),
    signals.length > 1 ? ["all l = 2", main] : ["I₂", main, kerr.find(({ m }) => m === 0)],
    ["I₂", others.axisymmetricI2],
    ["ψ̂₀", others.psi0],
  ];
  const rows: string[][] = [];
  const withheld = new Map<string, string[]>();
  for (const [label, fit, exact] of fits) {
    if (!fit) continue;
    const { frequency, damping, window } = fit;
    if (frequency.value === null) {
      // Each mode needs its own rate of slices; the JSON has that.
      const reason = frequency.reason.replace(/: a fit needs one every.*/, "");
      withheld.set(reason, [...withheld.get(reason) ?? [], label]);
      continue;
    }
    rows.push([
      label,
      formatQuantity(frequency),
      exact ? plain(exact.frequency, 4) : "",
      formatQuantity(damping),
      exact ? plain(exact.damping, 3) : "",
      window?.map(formatTime).join(" to ") ?? "",
    ]);
  }
  const header = ["mode", "frequency ω", "Kerr's", "damping 1/τ", "Kerr's", "middle window"];
  return {
    title: "Its ring-down (± is the spread over windows and the scatter of the fit)",
    rows: rows.length > 0 ? [header, ...rows] : [],
    hasHeader: true,
    lines: [...withheld].map(([reason, labels]) =>
      `No number${
        rows.length === 0 && withheld.size === 1 ? "" : ` for ${labels.join(", ")}`
      }: ${reason}.`
    ),
  };
}

function horizonsSection({ histories }: MergedSeries): Section {
  const rows = histories.map(({ number, timeSamples, unstable }) => {
    const inner = timeSamples.filter((timeSample) => timeSample.inner);
    const inside = inner.length > 0 ? describeTimes(inner) : "";
    return [
      `${number}${unstable ? " (unstable, no hole)" : ""}`,
      String(timeSamples.length),
      describeTimes(timeSamples),
      inside,
    ];
  });
  const header = ["horizon", "slices", "found at", "inside another at"];
  const width = rows.some((row) => row[3]) ? 4 : 3;
  return {
    title: "Horizons",
    rows: [header, ...rows].map((row) => row.slice(0, width)),
    hasHeader: true,
    lines: [],
  };
}

export function summarySections(merged: MergedSeries): Section[] {
  if (merged.histories.length === 0) {
    return [{ title: "No slice gave a horizon.", rows: [], lines: [] }];
  }
  return [
    holesSection(merged),
    ...binarySections(merged),
    remnantSection(merged),
    ...merged.summary.remnant ? [ringdownSection(merged.ringdown)] : [],
    energyBalanceSection(merged.summary),
    horizonsSection(merged),
  ];
}

/** What there is to quote. The modes without a number, and the list of the slices, are left out. */
export function shortSections(merged: MergedSeries): Section[] {
  if (merged.histories.length === 0) return summarySections(merged);
  const balance = energyBalanceSection(merged.summary);
  return [
    holesSection(merged),
    ...binarySections(merged),
    remnantSection(merged),
    ...merged.summary.remnant ? [fittedModes(merged.ringdown)] : [],
    ...balance.rows.length > 0 ? [balance] : [],
  ];
}

function fittedModes(ringdown: Ringdown): Section {
  const section = ringdownSection(ringdown);
  return section.rows.length > 0 ? { ...section, lines: [] } : section;
}

export function warningLines({ summary }: MergedSeries, kind: SeriesWarning["kind"]): string[] {
  return summary.warnings.filter((warning) => warning.kind === kind)
    .map(({ code, message }) => code === "input" ? message : `[${code}] ${message}`);
}
