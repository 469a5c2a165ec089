/** The sections of a series' summary. */
import type { Quantity } from "../../core/quantity.ts";
import { describeTimes, formatTime } from "../../core/series/history.ts";
import type { Formation, Merger } from "../../core/series/births.ts";
import type { Summary } from "../../core/series/summary.ts";
import type { MergedSeries } from "../../run/merge.ts";
import { energyBalanceSection } from "./adm_quantities.ts";
import { formatQuantity } from "./format.ts";
import { ringdownSections } from "./ringdown.ts";
import { quotable, type Section, vectorCell, withReasons } from "./section.ts";

const BETWEEN_SLICES = "± is the error of the analysis and of the interpolation in time";

function mergerSentence({ time, between, of, into }: Merger, { histories }: MergedSeries): string {
  const [before, after] = (between ?? [time.value - time.error, time.value + time.error]).map(
    formatTime,
  );
  const merge = `Horizons ${of.join(" and ")} merge into horizon ${into}`;
  if (between) {
    return `${merge} at t = ${formatQuantity(time)}, between the slices at ${before} and ${after}.`;
  }
  const isOpen = histories.some(({ number, timeSamples }) =>
    of.includes(number) &&
    timeSamples.findLast(({ inner }) => !inner)?.warnings.includes("maybe-inner")
  );
  return `${merge} between t = ${before} and ${after}${
    isOpen ? ", or earlier if it lay beyond the saved data" : ""
  }.`;
}

function formationSentence({ horizon, time, between }: Formation): string {
  if (time.value === null) return `It is unknown when horizon ${horizon} forms: ${time.reason}.`;
  const [before, after] = (between ?? [-1, 1].map((side) => time.value + side * (time.error ?? 0)))
    .map(formatTime);
  const at = between ? `at t = ${formatQuantity(time)}, ` : "";
  return `Horizon ${horizon} forms ${at}between the slices at ${before} and ${after}.`;
}

function holesSection(merged: MergedSeries): Section {
  const { summary: { holes, massRatio, mergers, formations, binary }, referenceTime } = merged;
  const times = new Set(holes.map(({ time }) => formatTime(time)));
  const each = (label: string, key: "mass" | "dimensionlessSpin"): [string, Quantity][] =>
    holes.map((hole) => [holes.length > 1 ? `${label} of ${hole.horizon}` : label, hole[key]]);
  return {
    title: referenceTime === undefined
      ? "The holes as they begin"
      : `The holes at t = ${formatTime(referenceTime)}`,
    errorMeaning: referenceTime === undefined
      ? "± is the error of the analysis"
      : "± includes each hole's drift",
    header: ["horizon", "time", "mass M", "spin J/M²", "spin vector J"],
    rows: holes.map((
      { horizon, time, mass, dimensionlessSpin, spinVector, vectorErrors },
    ) => [
      String(horizon),
      formatTime(time),
      mass,
      dimensionlessSpin,
      vectorCell(spinVector, vectorErrors.spinVector),
    ]),
    lines: [
      ...massRatio ? [`The mass ratio is ${formatQuantity(massRatio)}.`] : [],
      ...formations.map(formationSentence),
      ...mergers.map((merger) => mergerSentence(merger, merged)),
    ],
    quoted: quotable(
      `The ${holes.length > 1 ? "holes" : "hole"} ${
        times.size === 1 ? `at t = ${[...times][0]}` : "as they begin"
      }`,
      [
        ...each("mass M", "mass"),
        ...each("spin J/M²", "dimensionlessSpin"),
        ...formations.map((
          { horizon, time },
        ): [string, Quantity] => [`formation of ${horizon}`, time]),
        ["mass ratio", massRatio],
        ["separation", binary?.separation],
        ["χ_eff", binary?.chiEff],
        ["χ_p", binary?.chiP],
      ],
    ),
  };
}

function binarySections(
  { summary: { holes, binary, whyNoBinary, mergers } }: MergedSeries,
): Section[] {
  const quoted = quotable(mergers.length > 0 ? "The merger" : "The orbit", [
    ...mergers.map((
      { of, into, time },
    ): [string, Quantity] => [`time of ${of.join(" + ")} → ${into}`, time]),
    ["orbits in the series", binary?.orbits],
  ]);
  if (holes.length < 2) return [];
  if (!binary) {
    return [{ title: "No binary", lines: [`There is no orbit to quote: ${whyNoBinary}.`], quoted }];
  }
  const { rows, lines } = withReasons([
    ["separation", binary.separation],
    ["orbital frequency Ω", binary.orbitalFrequency],
    ["χ_eff", binary.chiEff],
    ["χ_p", binary.chiP],
    ["orbits in the series", binary.orbits],
  ]);
  lines.push(...binary.notes);
  return [{
    title: `The binary at t = ${formatTime(binary.time)}`,
    errorMeaning: BETWEEN_SLICES,
    rows,
    lines,
    quoted,
  }];
}

function remnantSection(
  { summary: { remnant, whyNoRemnant, radiated }, ringdown }: MergedSeries,
): Section {
  if (!remnant) return { title: "No remnant", lines: [`Nothing has settled: ${whyNoRemnant}.`] };
  const { horizon, window, mass, dimensionlessSpin, spin, velocity, vectorErrors } = remnant;
  const span = `from t = ${window.map(formatTime).join(" to ")}`;
  const modes = ringdown.modes.filter(({ frequency }) => frequency.value !== null);
  const mode = modes.find(({ l, m }) => l === 2 && m === 2) ?? modes.at(0);
  const name = mode ? `(${mode.l}, ${mode.m})` : "l = 2";
  return {
    title: `The remnant: horizon ${horizon}, ${span}`,
    errorMeaning: spin.value !== null && spin.error === null
      ? "its errors are unknown, as the slices have none"
      : "± holds its drift and wobble too",
    rows: [
      ["mass M", mass],
      ["spin J/M²", dimensionlessSpin],
      ["spin J", spin],
      ["area", remnant.area],
      ["spin vector J", vectorCell(remnant.spinVector, vectorErrors.spinVector)],
      [
        "coordinate velocity",
        velocity ? vectorCell(velocity, vectorErrors.velocity) : "unknown without times",
      ],
    ],
    lines: [
      ...velocity ? [remnant.velocityNote] : [],
      "An error that stays constant shows only between resolutions: see converge.",
    ],
    quoted: quotable(`The remnant, ${span}`, [
      ["mass M", mass],
      ["spin J/M²", dimensionlessSpin],
      ["radiated energy", radiated?.energy],
      [`${name} frequency ω`, (mode ?? ringdown).frequency],
      [`${name} damping 1/τ`, (mode ?? ringdown).damping],
    ]),
  };
}

function balanceSections({ balance }: Summary): Section[] {
  const rows = balance.flatMap(({ horizon, from, to, area, spin }) =>
    ([["area", area], ["spin J", spin]] as const).map((
      [name, { change, vacuum, remainder }],
    ) => [
      `${name} of ${horizon}`,
      `${formatTime(from)} to ${formatTime(to)}`,
      change,
      vacuum,
      remainder,
    ])
  );
  if (rows.length === 0) return [];
  const reasons = balance.flatMap(({ area: { vacuum } }) =>
    vacuum.value === null ? vacuum.reason : []
  );
  const hasRates = reasons.length < balance.length;
  return [{
    title: "The balance",
    errorMeaning: BETWEEN_SLICES,
    header: ["", "times", "change", "by radiation", "remainder"],
    rows,
    lines: [
      hasRates
        ? "The remainder is the simulation's error, plus any matter or burst of radiation that the slices do not show."
        : `Only the changes are known: ${reasons[0]}.`,
    ],
    short: hasRates ? undefined : null,
  }];
}

function horizonsSection({ histories }: MergedSeries): Section {
  const rows = histories.map(({ number, timeSamples, unstable }) => {
    const inner = timeSamples.filter((sample) => sample.inner);
    const name = `${number}${unstable ? " (unstable, no hole)" : ""}`;
    return [
      name,
      String(timeSamples.length),
      describeTimes(timeSamples),
      ...inner.length > 0 ? [describeTimes(inner)] : [],
    ];
  });
  const header = [
    "horizon",
    "slices",
    "found at",
    ...rows.some((row) => row[3]) ? ["inside another at"] : [],
  ];
  return { title: "Horizons", header, rows, short: null };
}

export function seriesSections(merged: MergedSeries): Section[] {
  if (merged.histories.length === 0) return [{ title: "No slice gave a horizon." }];
  return [
    holesSection(merged),
    ...binarySections(merged),
    remnantSection(merged),
    ...merged.summary.remnant ? ringdownSections(merged.ringdown) : [],
    energyBalanceSection(merged.summary),
    ...balanceSections(merged.summary),
    horizonsSection(merged),
  ];
}
