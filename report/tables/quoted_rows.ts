/** The few numbers of a series that a paper quotes. */
import type { Quantity } from "../../core/analysis/result.ts";
import { formatTime } from "../../core/series/history.ts";
import type { MergedSeries } from "../../run/merge.ts";
import { formatQuantity } from "./format.ts";
import type { Section } from "./series.ts";

type Row = [label: string, quantity: Quantity | null | undefined];

/** The full summary gives the reason for each number that is left out here. */
function sectionOf(title: string, quantities: readonly Row[]): Section[] {
  const rows = quantities.flatMap(([label, quantity]) =>
    quantity && quantity.value !== null ? [[label, formatQuantity(quantity)]] : []
  );
  return rows.length > 0 ? [{ title, rows, lines: [] }] : [];
}

function holeSections({ summary: { holes, massRatio, binary } }: MergedSeries): Section[] {
  const times = new Set(holes.map(({ time }) => formatTime(time)));
  const when = times.size === 1 ? `at t = ${[...times][0]}` : "as they begin";
  const of = (horizon: number): string => holes.length > 1 ? ` of ${horizon}` : "";
  return sectionOf(`The ${holes.length > 1 ? "holes" : "hole"} ${when}`, [
    ...holes.map(({ horizon, mass }): Row => [`mass M${of(horizon)}`, mass]),
    ...holes.map((hole): Row => [`spin J/M²${of(hole.horizon)}`, hole.dimensionlessSpin]),
    ["mass ratio", massRatio],
    ["separation", binary?.separation],
    ["χ_eff", binary?.chiEff],
    ["χ_p", binary?.chiP],
  ]);
}

function mergerSections({ summary: { mergers, binary } }: MergedSeries): Section[] {
  return sectionOf(mergers.length > 0 ? "The merger" : "The orbit", [
    ...mergers.map(({ of, into, time }): Row => [`time of ${of.join(" + ")} → ${into}`, time]),
    ["orbits in the series", binary?.orbits],
  ]);
}

function remnantSections({ summary: { remnant, radiated }, ringdown }: MergedSeries): Section[] {
  if (!remnant) return [];
  const modes = ringdown.modes.filter(({ frequency }) => frequency.value !== null);
  const mode = modes.find(({ l, m }) => l === 2 && m === 2) ?? modes.at(0);
  const name = mode ? `(${mode.l}, ${mode.m})` : "l = 2";
  const { frequency, damping } = mode ?? ringdown;
  const [from, to] = remnant.window.map(formatTime);
  return sectionOf(`The remnant, from t = ${from} to ${to}`, [
    ["mass M", remnant.mass],
    ["spin J/M²", remnant.dimensionlessSpin],
    ["radiated energy", radiated?.energy],
    [`${name} frequency ω`, frequency],
    [`${name} damping 1/τ`, damping],
  ]);
}

export function quotedSections(merged: MergedSeries): Section[] {
  return [holeSections, mergerSections, remnantSections].flatMap((part) => part(merged));
}
