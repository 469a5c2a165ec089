import { InputError } from "../core/errors.ts";
import { fileError } from "../io/text.ts";

/** Every file is written under a guard that names it, so a bare lack of space is standard output's. */
const NO_ROOM = ["ENOSPC", "EDQUOT", "EFBIG"];

/** A reader that has gone, as `head` does, is no fault. */
export function isClosedPipe(error: unknown): boolean {
  return (error as NodeJS.ErrnoException | undefined)?.code === "EPIPE";
}

/** The one line that tells of an error, unless it is a fault of this program. */
export function lineFor(error: unknown): string | undefined {
  if (error instanceof InputError) return `error: ${error.message}`;
  if (!NO_ROOM.includes((error as NodeJS.ErrnoException | undefined)?.code ?? "")) return undefined;
  return `error: ${fileError("write", "standard output", error).message}`;
}
