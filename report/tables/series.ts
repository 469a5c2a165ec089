/** The sections of a series' summary. */
import type { Quantity } from "../../core/quantity.ts";
import { describeTimes, formatTime } from "../../core/series/history.ts";
import type { Formation, Merger } from "../../core/series/births.ts";
import type { Summary } from "../../core/series/summary.ts";
import type { MergedSeries } from "../../run/merge.ts";
import { energyBalanceSection } from "./adm_quantities.ts";
import { formatQuantity } from "./format.ts";
import { axisymmetricFit, kerrCells, ringdownSections } from "./ringdown.ts";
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
    isOpen ? ", or earlier if the common horizon lay outside the saved data" : ""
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
    holes.map((
      hole,
    ) => [holes.length > 1 ? `${label}, horizon ${hole.horizon}` : label, hole[key]]);
  const subject = holes.length > 1 ? "The black holes" : "The black hole";
  return {
    title: referenceTime === undefined
      ? `${subject} when first found`
      : `${subject} at t = ${formatTime(referenceTime)}`,
    errorMeaning: referenceTime === undefined
      ? "± is the error of the analysis"
      : "± includes the drift in time",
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
      `${subject} ${times.size === 1 ? `at t = ${[...times][0]}` : "when first found"}`,
      [
        ...each("mass M", "mass"),
        ...each("spin J/M²", "dimensionlessSpin"),
        ...formations.map((
          { horizon, time },
        ): [string, Quantity] => [
          holes.length > 1 ? `horizon ${horizon} forms at t` : "formation time",
          time,
        ]),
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
    ): [string, Quantity] => [
      mergers.length > 1 ? `time of ${of.join(" + ")} → ${into}` : "merger time",
      time,
    ]),
    mergers.length > 0 && binary?.orbitsToMerger.fromStart.value
      ? ["orbits until the merger", binary.orbitsToMerger.fromStart]
      : ["orbits in the series", binary?.orbits],
  ]);
  if (holes.length < 2) return [];
  if (!binary) {
    return [{ title: "No binary", lines: [`No orbit was measured: ${whyNoBinary}.`], quoted }];
  }
  const { rows, lines } = withReasons([
    ["separation", binary.separation],
    ["orbital frequency Ω", binary.orbitalFrequency],
    ["χ_eff", binary.chiEff],
    ["χ_p", binary.chiP],
    ["orbits in the series", binary.orbits],
    ...mergers.length > 0 ? [["orbits until the merger", binary.orbitsToMerger.fromStart]] : [],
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

/** True where one black hole is there throughout, so that it is the remnant of no merger. */
function isSingle({ holes, mergers }: Summary): boolean {
  return holes.length === 1 && mergers.length === 0;
}

/** True where the first slice of a single black hole would only repeat its settled values. */
function isStationary({ summary, referenceTime }: MergedSeries): boolean {
  const { holes: [hole], remnant, formations } = summary;
  if (!remnant || !isSingle(summary) || formations.length > 0 || referenceTime !== undefined) {
    return false;
  }
  const agree = (a: Quantity, b: Quantity): boolean =>
    a.value !== null && b.value !== null &&
    Math.abs(a.value - b.value) <= (a.error ?? 0) + (b.error ?? 0);
  return remnant.window[0] <= hole.time ||
    agree(hole.mass, remnant.mass) && agree(hole.dimensionlessSpin, remnant.dimensionlessSpin);
}

function remnantSection(merged: MergedSeries): Section {
  const { summary, summary: { remnant, whyNoRemnant, radiated }, ringdown } = merged;
  if (!remnant) {
    const lines = [`The final mass and spin are unknown: ${whyNoRemnant}.`];
    const title = isSingle(summary) ? "No final state" : "No remnant";
    return { title, lines, quoted: { title: "", lines } };
  }
  const subject = isStationary(merged)
    ? "The black hole"
    : isSingle(summary)
    ? "The final state"
    : "The remnant";
  const { horizon, window, mass, dimensionlessSpin, spin, velocity, vectorErrors } = remnant;
  const span = `from t = ${window.map(formatTime).join(" to ")}`;
  const modes = ringdown.modes.filter(({ frequency }) => frequency.value !== null);
  const mode = modes.find(({ l, m }) => l === 2 && m === 2) ?? modes.at(0);
  const name = mode ? `(${mode.l}, ${mode.m})` : "l = 2";
  const { frequency, damping, kerr } = mode ??
    (ringdown.whyNoModes ? axisymmetricFit(ringdown) : { ...ringdown, kerr: null });
  const [kerrFrequency, kerrDamping] = kerrCells(kerr).map((text) => text && `Kerr: ${text}`);
  const quoted = quotable(`${subject}, averaged ${span}`, [
    ["mass M", mass],
    ["spin J/M²", dimensionlessSpin],
    ["radiated energy", radiated?.energy],
    [`${name} frequency ω`, frequency, kerrFrequency],
    [`${name} damping 1/τ`, damping, kerrDamping],
  ]);
  if (quoted && ringdown.whyNoModes && frequency.value === null) {
    quoted.lines = [`The ring-down was not fitted, because ${ringdown.whyNoModes}.`];
  }
  return {
    title: `${subject}: horizon ${horizon}, ${span}`,
    errorMeaning: spin.value !== null && spin.error === null
      ? "the slices have no error estimates"
      : "± includes the variation over that time",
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
      "A constant error of the simulation is not included; quasilocal converge measures it.",
    ],
    quoted,
  };
}

function balanceSections({ balance }: Summary): Section[] {
  const rows = balance.flatMap(({ horizon, from, to, area, spin }) =>
    ([["area", area], ["spin J", spin]] as const).map((
      [name, { change, vacuum, remainder }],
    ) => [
      `${name}, horizon ${horizon}`,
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
    title: "Balance of area and spin",
    errorMeaning: BETWEEN_SLICES,
    header: ["", "times", "change", ...hasRates ? ["from radiation", "remainder"] : []],
    rows: hasRates ? rows : rows.map((row) => row.slice(0, -2)),
    lines: [
      hasRates
        ? "The remainder is numerical error, infalling matter, or radiation that the slices are too far apart to resolve."
        : `The part due to gravitational radiation is unknown: ${reasons[0]}.`,
    ],
    short: hasRates ? undefined : null,
  }];
}

function horizonsSection({ histories }: MergedSeries): Section {
  const rows = histories.map(({ number, timeSamples, unstable }) => {
    const inner = timeSamples.filter((sample) => sample.inner);
    const name = `${number}${unstable ? " (unstable surface)" : ""}`;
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
  if (merged.histories.length === 0) {
    const isUnfinished = merged.gaps.some(({ kind }) => kind === "pending");
    return [{
      title: `No horizon ${isUnfinished ? "has been found yet" : "was found on any slice"}.`,
    }];
  }
  return [
    ...isStationary(merged) ? [] : [holesSection(merged)],
    ...binarySections(merged),
    remnantSection(merged),
    ...merged.summary.remnant ? ringdownSections(merged.ringdown) : [],
    energyBalanceSection(merged.summary),
    ...balanceSections(merged.summary),
    horizonsSection(merged),
  ];
}
