/** The sections of a remnant's ring-down. */
import { formatTime } from "../../core/series/history.ts";
import type { Frequency } from "../../core/series/ringdown/quasinormal.ts";
import type { RingdownFit } from "../../core/series/ringdown/ringdown.ts";
import type { Mode, Ringdown } from "../../core/series/ringdown/ringdown_summary.ts";
import { plain } from "./format.ts";
import { type Row, type Section, withReasons } from "./section.ts";

const ERROR_MEANING = "± is the spread over windows and models, or the scatter of the fit";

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

function frequencySection(ringdown: Ringdown): Section {
  const { others, signals, kerr, whyNoModes } = ringdown;
  const rowOf = (label: string, fit?: RingdownFit, exact?: Frequency | null): Row[] =>
    fit
      ? [[
        label,
        fit.frequency,
        exact ? plain(exact.frequency, 4) : "",
        fit.damping,
        exact ? plain(exact.damping, 3) : "",
        fit.window?.map(formatTime).join(" to ") ?? "",
      ]]
      : [];
  const modes = namedModes(ringdown);
  const { rows, lines } = withReasons([
    ...modes.flatMap(([name, mode]) => rowOf(name, mode, mode.kerr)),
    ...signals.length > 1
      ? rowOf("all l = 2", ringdown)
      : rowOf("I₂", ringdown, kerr.find(({ m }) => m === 0)),
    ...rowOf("I₂", others.axisymmetricI2),
    ...rowOf("ψ̂₀", others.psi0),
  ]);
  const notes = [
    ...modes.some(([, mode]) => mode.counterRotating)
      ? ["A mode with * turns against the spin."]
      : [],
    ...whyNoModes ? [`No mode is fitted: ${whyNoModes}.`] : [],
  ];
  return {
    title: "Its ring-down",
    errorMeaning: ERROR_MEANING,
    header: ["mode", "frequency ω", "Kerr's", "damping 1/τ", "Kerr's", "window"],
    rows,
    lines: [...notes, ...lines],
    short: rows.length > 0 ? { lines: notes } : undefined,
  };
}

/** A mode none of whose terms differs from zero gets only the reason. */
function overtoneRows(name: string, { overtones }: Mode): Row[] {
  if (overtones.every(({ phase }) => phase.value === null)) {
    return overtones.slice(0, 1).map(({ phase }) => [`${name} at Kerr's frequencies`, phase]);
  }
  return overtones.map((
    { n, amplitude, phase },
  ) => [`${name}, Kerr's n = ${n}`, amplitude, phase.value === null ? "unknown" : phase]);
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
    title: `Its amplitudes at t = ${formatTime(ringdown.amplitudeTime ?? NaN)}`,
    errorMeaning: ERROR_MEANING,
    header: ["mode", "amplitude", "phase"],
    rows,
    lines,
    short: hasOvertones ? rows.length > 0 ? { lines: [] } : undefined : null,
  }];
}

export function ringdownSections(ringdown: Ringdown): Section[] {
  return [frequencySection(ringdown), ...amplitudeSections(ringdown)];
}
