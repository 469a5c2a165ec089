/** The JSON files of this program, each of which carries a format number. */
import { InputError } from "../core/errors.ts";
import { readText } from "./text.ts";

export function parseVersioned<T>(text: string, path: string, format: number, key: string): T {
  let parsed: unknown;
  try {
    parsed = JSON.parse(text);
  } catch {
    throw new InputError(`Cannot read ${path}: it is not valid JSON`);
  }
  return requireFormat(parsed, path, format, key);
}

/** `key` is one that every file of the expected kind has. */
export function requireFormat<T>(json: unknown, path: string, format: number, key: string): T {
  const parsed = json as Record<string, unknown> | null;
  if (typeof parsed !== "object" || parsed === null || !(key in parsed)) {
    const verdict = typeof parsed?.format === "number"
      ? "it is another kind of file"
      : "this program did not write it";
    throw new InputError(`Cannot read ${path}: it has no "${key}", so ${verdict}`);
  }
  if (parsed.format === format) return parsed as T;
  throw new InputError(
    `Cannot read ${path}: it has format ${parsed.format}, and this version reads ${format}`,
  );
}

/** `flawsOf` says what is wrong with its parts, if anything is. */
export function readVersioned<T>(
  path: string,
  format: number,
  key: string,
  flawsOf: (json: unknown) => string | undefined,
): T {
  const parsed = parseVersioned<T>(readText(path), path, format, key);
  const flaws = flawsOf(parsed);
  if (flaws) throw new InputError(`Cannot read ${path}: ${flaws}`);
  return parsed;
}
