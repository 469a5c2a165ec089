/** The rows of a series' summary that the terminal and the report both show. */
import type { RingdownFit } from "../core/series/ringdown.ts";
import type { Ringdown } from "../core/series/ringdown_summary.ts";
import type { SeriesSummary } from "../run/merge.ts";
import { formatQuantity, plain } from "./format.ts";

const MAX_GAPS_SHOWN = 5;

export function ringdownRows({ others, kerr, signals, ...main }: Ringdown): string[][] {
  const row = (label: string, { frequency, damping, window }: RingdownFit): string[] => [
    label,
    formatQuantity(frequency),
    formatQuantity(damping),
    frequency.value === null
      ? frequency.reason
      : `t = ${window?.map((t) => plain(t)).join(" to ")}, and other windows`,
  ];
  return [
    ["signal", "frequency ω", "damping 1/τ", ""],
    row(signals.length > 1 ? "the five I_2m (quote this)" : "I₂", main),
    ...others.axisymmetricI2 ? [row("I₂", others.axisymmetricI2)] : [],
    ...others.psi0 ? [row("ψ̂₀, which oscillates at 2ω", others.psi0)] : [],
    ...kerr.map((
      { m, frequency, damping },
    ) => [`Kerr, l = 2, m = ${m}`, plain(frequency, 4), plain(damping, 3), ""]),
  ];
}

export function trackRows({ tracks }: SeriesSummary): string[][] {
  return [
    ["horizon", "slices", "times", "last area", "last mass", "last spin J", "last J/M²"],
    ...tracks.map(({ number, slices, times, last }) => [
      String(number),
      String(slices),
      times.map((t) => plain(t)).join(" to "),
      ...[last.area, last.mass, last.spin.approximateKilling, last.dimensionlessSpin].map((q) =>
        formatQuantity(q)
      ),
    ]),
  ];
}

export function seriesWarnings({ tracks, gaps, notes }: SeriesSummary): string[] {
  return [
    ...notes,
    ...tracks.flatMap(({ number, slices, warnings }) =>
      [...warnings].map(([code, count]) =>
        `[${code}] horizon ${number}, on ${count} of ${slices} slices`
      )
    ),
    ...gaps.slice(0, MAX_GAPS_SHOWN).map(({ iteration, reason }) =>
      `Iteration ${iteration}: ${reason}`
    ),
    ...gaps.length > MAX_GAPS_SHOWN
      ? [`${gaps.length} iterations have no horizon; gaps.csv lists them`]
      : [],
  ];
}
