/** Python's keywords as flags. The command line's own definitions name, parse and check them. */
import { type Command, CommanderError, type Option } from "commander";
import { InputError } from "../../core/errors.ts";
import { EACH, vector } from "../arguments.ts";

/** Python has written each number and path as text. */
type Value = boolean | string | Value[];
export type Keywords = Record<string, Value>;

/** A keyword that the call does not have. Python raises it as a TypeError. */
export class KeywordError extends Error {
  override name = "KeywordError";
}

/** `from` is a reserved word in Python. */
function keywordOf(option: Option): string {
  return option.name().replaceAll("-", "_").replace(/^from$/, "from_");
}

/** A list is one value with commas, unless the flag repeats and the list is no single vector. */
function wordsFor(option: Option, value: Value): string[] {
  const flag = `--${option.name()}`;
  if (option.isBoolean() !== (typeof value === "boolean")) {
    const expected = option.isBoolean() ? "True or False" : "a value, and not True or False";
    throw new InputError(`Cannot use ${keywordOf(option)}: expected ${expected}`);
  }
  if (typeof value === "boolean") return value ? [flag] : [];
  const each = EACH.get(option.parseArg ?? String);
  const isOneVector = each === vector && !Array.isArray(value[0]);
  const repeats = Array.isArray(value) && each;
  return (repeats && !isOneVector ? value : [value]).map((one) => `${flag}=${one}`);
}

/** The flags that a command gets for these keywords. Those in `without` make no sense in the call. */
export function flagsOf<Flags>(
  command: Command,
  keywords: Keywords,
  without: readonly string[] = [],
): Flags {
  const options = new Map(command.options.map((option) => [keywordOf(option), option]));
  for (const name of without) options.delete(name);
  const words = Object.entries(keywords).flatMap(([name, value]) => {
    const option = options.get(name);
    if (option) return wordsFor(option, value);
    throw new KeywordError(
      `Cannot use the keyword "${name}": expected one of ${[...options.keys()].sort().join(", ")}`,
    );
  });
  command.action(() => {}).configureOutput({ writeErr: () => {} });
  try {
    return command.parse([...words, "path"], { from: "user" }).opts() as Flags;
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    throw new InputError(error.message.replace(/^error: o/, "O"));
  }
}
