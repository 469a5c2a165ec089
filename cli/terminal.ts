/** What differs when a person reads the output. Pipes and files get all of it, with no line broken. */
import process from "node:process";
import type { Notice } from "../core/warnings.ts";
import { noticeText, type Section, shortened } from "../report/tables/section.ts";
import { sectionsText, wrap } from "./text_table.ts";

type Stream = "stdout" | "stderr";

/** Under Deno, `process.stdout` first loads Node's streams, which would slow down every start. */
function isTerminal(stream: Stream): boolean {
  const deno = (globalThis as { Deno?: Record<Stream, { isTerminal(): boolean }> }).Deno;
  return deno ? deno[stream].isTerminal() : process[stream].isTTY === true;
}

export interface ViewFlags {
  all?: boolean;
}

/** Whether this stream gets the short view. */
export function isShort({ all }: ViewFlags, stream: Stream = "stdout"): boolean {
  return !all && isTerminal(stream);
}

function fitted(text: string, stream: Stream): string {
  if (!isTerminal(stream)) return text;
  return text.split("\n").flatMap((line) => wrap(line, "", "  ")).join("\n");
}

export function say(sentence: string): void {
  console.log(fitted(sentence, "stdout"));
}

export function warn(sentence: string): void {
  console.error(fitted(sentence, "stderr"));
}

/** With `flags`, a terminal gets the short view, and `more` says what that leaves out. */
export function printSections(
  sections: readonly Section[],
  flags: ViewFlags = { all: true },
  more?: string,
): void {
  const short = [...shortened(sections), ...more ? [{ title: "", lines: [more] }] : []];
  console.log(isShort(flags) ? sectionsText(short, { fits: true }) : sectionsText(sections));
}

export function printNotices(notices: readonly Notice[]): void {
  // It concerns only spin methods, whose rows say so.
  for (const notice of notices.filter(({ code }) => code !== "not-isolated")) {
    warn(`${notice.kind === "doubt" ? "warning" : "note"}: ${noticeText(notice)}`);
  }
}
