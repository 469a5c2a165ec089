/** Results as Python gets them: the JSON, with the tables for `print` and for Jupyter. */
import type { HorizonResult, Result } from "../../core/analysis/result.ts";
import { surfaceFields } from "../../core/analysis/surface_mesh.ts";
import { add, fromAngles } from "../../core/math/vector.ts";
import { signed } from "../../core/software.ts";
import { expansion } from "../../core/sphere/harmonics.ts";
import { orbitRows, seriesRows } from "../../io/exports/csv.ts";
import type { SeriesFolder } from "../../io/store/folder.ts";
import { html } from "../../report/html.ts";
import { sections, warningList } from "../../report/pages/page.ts";
import { headlineRows, titleOf } from "../../report/tables/result.ts";
import { summarySections, warningLines } from "../../report/tables/series.ts";
import { TOTALS_TITLE, totalsTable } from "../../report/tables/adm_quantities.ts";
import type { MergedSeries } from "../../run/merge.ts";
import { errorMeaning, resultTable } from "../result_table.ts";
import { sectionLines } from "../text_table.ts";

export function resultView(result: Result): object {
  const { horizons, totals, warnings, failures } = result;
  const meaning = html`<p>${errorMeaning(result)}</p>`;
  const tables = horizons.map((horizon, index) =>
    sections([{
      title: titleOf(horizon, index + 1),
      rows: headlineRows(horizon),
      lines: horizon.warnings.map(({ code, message }) => `[${code}] ${message}`),
    }])
  );
  const whole = [
    tables.length > 0 ? tables : html`<p>No horizon was found.</p>`,
    totals ? sections([{ title: TOTALS_TITLE, ...totalsTable(totals) }]) : [],
    warningList([...warnings, ...failures].map(({ message }) => message), "doubt"),
    meaning,
  ];
  return {
    data: result,
    text: resultTable(result),
    html: html`${whole}`.markup,
    horizonHtml: tables.map((table) => html`${table}${meaning}`.markup),
  };
}

/** What `merge` would write. It comes from the slices, which every release has stored alike. */
export function seriesView(folder: SeriesFolder, merged: MergedSeries): object {
  const parts = summarySections(merged);
  const doubts = warningList(warningLines(merged, "doubt"), "doubt");
  const notes = warningList(warningLines(merged, "physics"), "physics");
  return {
    iterations: folder.readManifest().iterations,
    summary: signed(merged.summary),
    ringdown: signed(merged.ringdown),
    gaps: merged.gaps.map((gap) => ({ ...gap, time: gap.time ?? null })),
    table: [...seriesRows(folder)].join("\n"),
    orbit: orbitRows(merged.orbit).join("\n"),
    text: sectionLines(parts).join("\n").trim(),
    html: html`${sections(parts)}${doubts}${notes}`.markup,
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
  ]);
}
