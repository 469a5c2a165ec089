/** The report of a series: what to quote, the warnings, all horizons together, and each one's detail. */
import { extent } from "../../core/math/arrays.ts";
import { capitalized, describeTimes, formatTime, type History } from "../../core/series/history.ts";
import type { SeriesFolder } from "../../io/store/folder.ts";
import type { Manifest } from "../../io/store/records.ts";
import { type MergedSeries, summarize } from "../../run/merge.ts";
import { balanceFigures } from "../figures/balance.ts";
import { lineChart, TIME_AXIS } from "../figures/charts.ts";
import { historyFigures, pointsOf, ringdownFigures } from "../figures/history.ts";
import { type Html, html } from "../html.ts";
import { orbitFigures, pathFigures } from "../figures/orbit.ts";
import {
  aside,
  banner,
  figure,
  figures,
  folded,
  opening,
  paragraph,
  QUICK_BANNER,
  sections,
  warningList,
} from "./page.ts";
import { RESOLVED } from "../figures/scales.ts";
import { scene } from "../figures/scene.ts";
import { seriesSections } from "../tables/series.ts";
import { horizonFigures, shapeFigure } from "./slice.ts";

const TOGETHER = [
  ["masses", "mass", "The Christodoulou mass", "mass M (code units)"],
  ["spins", "dimensionlessSpin", "The approximate-Killing spin", "spin J/M²"],
  ["areas", "area", "The horizon area", "area (code units²)"],
] as const;

function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

function describeRun(
  { inputs, iterations }: Manifest,
  { histories, measuredBy }: MergedSeries,
): string {
  const others = inputs.length > 1 ? ` and ${counted(inputs.length - 1, "more path")}` : "";
  const times = extent(histories.flatMap((history) => history.times)).map(formatTime);
  return `The simulation ${inputs[0]}${others} has ${counted(iterations.length, "slice")}` +
    (histories.length > 0 ? `, with horizons from t = ${times.join(" to ")}.` : ".") +
    (measuredBy.length > 0 ? ` The analysis was made with ${measuredBy.join(" and ")}.` : "");
}

function unfinishedBanner({ iterations }: Manifest, { gaps }: MergedSeries): Html[] {
  const done = iterations.length - gaps.filter(({ kind }) => kind === "pending").length;
  const text = `Only ${done} of its ${iterations.length} slices have been analysed so far.`;
  return done < iterations.length ? [banner("This series is unfinished.", text)] : [];
}

function toQuote(merged: MergedSeries): Html[] {
  const { binary, remnant, warnings } = merged.summary;
  const count = warnings.filter(({ kind }) => kind === "doubt").length;
  const link = `Read the ${count > 1 ? `${count} warnings` : "warning"} before you quote them.`;
  return [
    html`<h2>The numbers to quote</h2>`,
    sections(seriesSections(merged).flatMap(({ quoted }) => quoted ?? []), "h3"),
    aside(
      "Values are in code units. ± is the error of this analysis; quasilocal converge estimates " +
        "that of the simulation." + (remnant ? " The ± of an average includes its drift." : "") +
        (binary ? " Times, the orbit, χ_eff and χ_p depend on the gauge." : ""),
    ),
    count > 0 ? html`<p><a href="#warnings">${link}</a></p>` : paragraph("There are no warnings."),
  ];
}

function jointFigures(histories: readonly History[], mergers: readonly number[]): Html[] {
  return TOGETHER.map(([name, path, title, y]) => {
    const curves = histories.map((history) => ({
      label: history.name,
      points: pointsOf(history, path),
    }));
    const leastSpan = path === "dimensionlessSpin" ? RESOLVED : 0;
    return figure({ name, title }, lineChart(curves, { x: TIME_AXIS, y, leastSpan, mergers }));
  });
}

/** A heading over figures, where there are any. */
function part(title: string, list: readonly Html[]): Html[] {
  return list.length > 0 ? [html`<h2>${title}</h2>`, figures(list)] : [];
}

function detailOf(history: History, mergers: readonly number[], isRemnant: boolean): Html {
  const { name, number, timeSamples, last } = history;
  const title = capitalized(name);
  const end = {
    name: `horizon${number}-last`,
    title,
    time: timeSamples[timeSamples.length - 1].time,
  };
  return folded(title, `${describeTimes(timeSamples)}; ${counted(timeSamples.length, "slice")}`, [
    aside("The logarithmic charts leave out values that are consistent with zero."),
    figures(historyFigures(history, mergers)),
    isRemnant
      ? [
        html`<h3>The last slice</h3>`,
        figures([shapeFigure(last, end), ...horizonFigures(last, end)]),
      ]
      : [],
  ]);
}

export function seriesPage(folder: SeriesFolder, merged: MergedSeries = summarize(folder)): Html[] {
  const { histories, ringdown, summary, orbit } = merged;
  const manifest = folder.readManifest();
  const head = [
    aside(describeRun(manifest, merged)),
    ...unfinishedBanner(manifest, merged),
    ...manifest.settings.quick ? [QUICK_BANNER] : [],
  ];
  const warnings = html`<div id="warnings">${warningList(summary.warnings, "doubt")}</div>`;
  if (histories.length === 0) return [...head, sections(seriesSections(merged)), warnings];
  const mergers = summary.mergers.map(({ time }) => time.value);
  const [paths, pathsAside] = pathFigures(merged, folder);
  const ringing = histories.find(({ number }) => number === ringdown.horizon);
  return [
    ...head,
    opening(toQuote(merged), paths),
    warnings,
    folded(
      "The full summary",
      "spin vectors, the orbit, all modes, ADM quantities, and notes on the physics",
      [sections(seriesSections(merged), "h3"), warningList(summary.warnings, "physics", "h3")],
    ),
    ...part("The horizons against time", [...jointFigures(histories, mergers), pathsAside]),
    scene(folder, summary.mergers),
    ...part("The orbit", orbitFigures(orbit)),
    ...part(
      "The growth of the area",
      histories.flatMap((history) => balanceFigures(history, merged.balance, mergers)),
    ),
    ...part("The ring-down", ringing ? ringdownFigures(ringing, ringdown) : []),
    html`<h2>Each horizon in detail</h2>`,
    ...histories.map((history) => detailOf(history, mergers, history === ringing)),
  ];
}
