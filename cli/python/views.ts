/** Results as Python gets them: the JSON, with the tables for `print` and for Jupyter. */
import type { HorizonResult, Result } from "../../core/analysis/result.ts";
import { integrands, surfaceFields } from "../../core/analysis/surface_mesh.ts";
import { add, fromAngles } from "../../core/math/vector.ts";
import { signed } from "../../core/software.ts";
import { expansion } from "../../core/sphere/harmonics.ts";
import { type Notice, noticeOf } from "../../core/warnings.ts";
import { balanceRows, orbitRows, seriesRows } from "../../io/exports/csv.ts";
import type { SeriesFolder } from "../../io/store/folder.ts";
import { html } from "../../report/html.ts";
import { sections, warningList } from "../../report/pages/page.ts";
import { ERROR_MEANING, horizonSections, resultSections } from "../../report/tables/result.ts";
import { type Section, shortened } from "../../report/tables/section.ts";
import { seriesSections } from "../../report/tables/series.ts";
import { noticesOf } from "../../run/analyze.ts";
import type { MergedSeries } from "../../run/merge.ts";
import { numbersOf } from "../../run/report.ts";
import { sectionsText } from "../text_table.ts";

function htmlOf(list: readonly Section[], notices: readonly Notice[]): string {
  return html`${sections(list)}${warningList(notices, "doubt")}${warningList(notices, "physics")}`
    .markup;
}

export function resultView(result: Result, numbers?: readonly (number | string)[]): object {
  const all = resultSections(result, numbers);
  const meaning = { title: "", lines: [ERROR_MEANING] };
  return {
    data: result,
    numbers: numbers?.map((number) => typeof number === "number" ? number : null),
    text: sectionsText(all),
    html: htmlOf(shortened(all), noticesOf(result, numbers)),
    horizonHtml: result.horizons.map((horizon, k) =>
      htmlOf(
        [horizonSections(horizon, numbers?.[k] ?? k + 1)[0], meaning],
        horizon.warnings.map(noticeOf),
      )
    ),
  };
}

export function recordView(
  data: object,
  parts: readonly Section[],
  notices: readonly Notice[],
): object {
  return { data, text: sectionsText(parts), html: htmlOf(parts, notices) };
}

/** A slice with a result: its time, and the number in the series of each of its horizons. */
export interface NumberedSlice {
  iteration: number;
  at: number;
  numbers: (number | string)[];
}

function* numberedSlices(folder: SeriesFolder): Generator<NumberedSlice> {
  for (const { iteration, result, horizons } of folder.steps()) {
    if (result) yield { iteration, at: result.time, numbers: numbersOf(result, horizons) };
  }
}

/** What `merge` would write. It comes from the slices, which every release has stored alike. */
export function seriesView(folder: SeriesFolder, merged: MergedSeries): object {
  const parts = seriesSections(merged);
  return {
    iterations: folder.readManifest().iterations,
    slices: [...numberedSlices(folder)],
    summary: signed(merged.summary),
    ringdown: signed(merged.ringdown),
    gaps: merged.gaps.map((gap) => ({ ...gap, time: gap.time ?? null })),
    table: [...seriesRows(folder)].join("\n"),
    orbit: orbitRows(merged.orbit).join("\n"),
    balance: balanceRows(merged.balance).join("\n"),
    text: sectionsText(parts),
    html: htmlOf(parts, merged.summary.warnings),
  };
}

/** The position of a surface and its fields, at each pair of angles. */
export function surfaceView(
  horizon: Pick<HorizonResult, "surface" | "area">,
  theta: ArrayLike<number>,
  phi: ArrayLike<number>,
): Record<string, Float64Array> {
  const directions = Array.from(theta, (angle, k) => fromAngles(angle, phi[k]));
  const { center, radius } = horizon.surface;
  const radiusAt = expansion(Float64Array.from(radius));
  const points = directions.map((n) => add(center, n, radiusAt(n)));
  return Object.fromEntries([
    ...["x", "y", "z"].map((name, i) => [name, Float64Array.from(points, (point) => point[i])]),
    ...surfaceFields(horizon).map((
      { name, field },
    ) => [name, Float64Array.from(directions, field)]),
    ...Object.entries(integrands(horizon, directions)).map((
      [name, values],
    ) => [name, Float64Array.from(values)]),
  ]);
}
