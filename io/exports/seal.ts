/** A checksum in an exported text, which distinguishes it from a file that the user wrote or edited. */
import { statSync } from "node:fs";
import { writeText } from "../atomic_write.ts";
import { digestOf } from "../digest.ts";
import { readText } from "../text.ts";

/** Stands where the checksum goes. No folder's name can imitate it, since it has a slash. */
export const SEAL = "quasilocal/checksum";
const FILLED = /quasilocal\/[\da-f]{16}/;

function sealed(text: string): string {
  return text.replace(SEAL, `quasilocal/${digestOf([text])}`);
}

export function writeSealed(path: string, text: string): void {
  writeText(path, sealed(text.trimEnd()));
}

export function sealOf(path: string): "absent" | "intact" | "edited" | "foreign" {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) return "absent";
  const text = stats.isFile() ? readText(path).trimEnd() : "";
  if (!FILLED.test(text)) return "foreign";
  return sealed(text.replace(FILLED, SEAL)) === text ? "intact" : "edited";
}
