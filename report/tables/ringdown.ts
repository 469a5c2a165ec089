/** The sections of a remnant's ring-down. */
import { formatTime } from "../../core/series/history.ts";
import type { Frequency } from "../../core/series/ringdown/quasinormal.ts";
import type { RingdownFit } from "../../core/series/ringdown/ringdown.ts";
import type { Mode, Ringdown } from "../../core/series/ringdown/ringdown_summary.ts";
import { plain } from "./format.ts";
import { type Row, type Section, withReasons } from "./section.ts";

const ERROR_MEANING = "± is the spread over fit windows and models, or the fit's own error";

/** The modes of I_lm and then of σ_lm, each with its name. */
export function namedModes({ modes, shearModes }: Ringdown): [string, Mode][] {
  return ([["", modes], ["σ", shearModes]] as const).flatMap(([symbol, list]) =>
    list.map((
      mode,
    ): [string, Mode] => [
      `${symbol}(${mode.l}, ${mode.m})${mode.counterRotating ? "*" : ""}`,
      mode,
    ])
  );
}

/** Kerr's frequency and damping rate as text, or empty where they are unknown. */
export function kerrCells(kerr?: Frequency | null): [string, string] {
  return kerr ? [plain(kerr.frequency, 4), plain(kerr.damping, 3)] : ["", ""];
}

/** The fit of I₂ alone, which is all that a quick series has. */
export function axisymmetricFit(ringdown: Ringdown): RingdownFit & Pick<Mode, "kerr"> {
  return { ...ringdown, kerr: ringdown.kerr.find(({ m }) => m === 0) ?? null };
}

function frequencySection(ringdown: Ringdown): Section {
  const { others, frequency, whyNoModes } = ringdown;
  const rowOf = (label: string, fit?: RingdownFit & Partial<Mode>): Row[] => {
    if (!fit) return [];
    const [omega, rate] = kerrCells(fit.kerr);
    const window = fit.window?.map(formatTime).join(" to ") ?? "";
    return [[label, fit.frequency, omega, fit.damping, rate, window]];
  };
  const modes = namedModes(ringdown);
  const { rows, lines } = withReasons([
    ...modes.flatMap(([name, mode]) => rowOf(name, mode)),
    ...modes.length > 0 ? rowOf("all l = 2", { ...ringdown, kerr: null }) : [],
    ...modes.length === 0 && frequency.value !== null ? rowOf("I₂", axisymmetricFit(ringdown)) : [],
    ...rowOf("I₂", others.axisymmetricI2),
    ...rowOf("ψ̂₀", others.psi0),
  ]);
  const notes = [
    ...modes.length > 0 ? ["(l, m) is the multipole I_lm, and σ(l, m) the shear mode."] : [],
    ...modes.some(([, mode]) => mode.counterRotating)
      ? ["A mode marked * is counter-rotating."]
      : [],
    ...whyNoModes ? [`No (l, m) mode was fitted, because ${whyNoModes}.`] : [],
  ];
  if (whyNoModes && frequency.value === null) {
    lines.push(`The axisymmetric I₂ could not be fitted instead: ${frequency.reason}.`);
  }
  return {
    title: "Ring-down",
    errorMeaning: ERROR_MEANING,
    header: ["mode", "frequency ω", "Kerr ω", "damping 1/τ", "Kerr 1/τ", "fit window"],
    companions: [2, 4],
    rows,
    lines: [...notes, ...lines],
    short: rows.length > 0 ? { lines: notes } : undefined,
  };
}

/** A mode none of whose terms differs from zero gets only the reason. */
function overtoneRows(name: string, { overtones }: Mode): Row[] {
  if (overtones.every(({ phase }) => phase.value === null)) {
    return overtones.slice(0, 1).map(({ phase }) => [`${name} overtones`, phase]);
  }
  return overtones.map((
    { n, amplitude, phase },
  ) => [`${name}, overtone n = ${n}`, amplitude, phase.value === null ? "unknown" : phase]);
}

/** The short view has it only where overtones were asked for. */
function amplitudeSections(ringdown: Ringdown): Section[] {
  const modes = namedModes(ringdown);
  const hasOvertones = modes.some(([, { overtones }]) => overtones.length > 0);
  const { rows, lines } = withReasons([
    ...modes.flatMap(([name, { amplitude, phase }]) =>
      amplitude.value === null ? [] : [[name, amplitude, phase]]
    ),
    ...modes.flatMap(([name, mode]) => overtoneRows(name, mode)),
  ]);
  if (rows.length + lines.length === 0) return [];
  return [{
    title: `Ring-down amplitudes at t = ${formatTime(ringdown.amplitudeTime ?? NaN)}`,
    errorMeaning: ERROR_MEANING,
    header: ["mode", "amplitude", "phase"],
    rows,
    lines: [
      ...hasOvertones
        ? ["Overtones are fitted at Kerr's frequencies, and the other rows at a free one."]
        : [],
      ...lines,
    ],
    short: hasOvertones ? rows.length > 0 ? { lines: [] } : undefined : null,
  }];
}

export function ringdownSections(ringdown: Ringdown): Section[] {
  return [frequencySection(ringdown), ...amplitudeSections(ringdown)];
}
