/** The process behind the Python package. It answers one call at a time, until Python closes its input. */
import { parse } from "node:path";
import process from "node:process";
import { format } from "node:util";
import { InputError } from "../../core/errors.ts";
import { notePlainKernels } from "../analyze.ts";
import { CALLS, type Host, type Request } from "./calls.ts";
import { receive, send } from "./channel.ts";
import { KeywordError } from "./keywords.ts";

/** Python has its own word for a warning. */
const PREFIX = /^(?:warning|note):? (?:(\[[\w-]+\]):)?/;

/** Any error but the user's ends the process, and Python shows what that prints. */
async function answerNext(host: Host, warnings: string[]): Promise<void> {
  const { body: request, arrays: given } = receive<Request>();
  const home = parse(process.execPath).root;
  try {
    process.chdir(request.cwd ?? home);
    const { value, arrays } = await CALLS[request.call](request, { ...host, arrays: given });
    if (value) send({ kind: "answer", value, warnings: warnings.splice(0) }, arrays);
    else send({ kind: "InputError", message: warnings.splice(0).join("\n"), warnings: [] });
  } catch (error) {
    if (!(error instanceof InputError || error instanceof KeywordError)) throw error;
    const kind = error instanceof InputError ? "InputError" : "TypeError";
    send({ kind, message: error.message, warnings: warnings.splice(0) });
  }
  // A folder in use cannot be unmounted, nor on Windows removed.
  process.chdir(home);
}

export async function serve(host: Host): Promise<never> {
  // The commands' tables come with the answer, and what they print beside those are the warnings.
  const warnings: string[] = [];
  const { error: printError } = console;
  console.log = () => {};
  console.error = (...parts) => warnings.push(format(...parts).replace(PREFIX, "$1"));
  notePlainKernels();
  send({ kind: "ready" });
  try {
    for (;;) await answerNext(host, warnings);
  } finally {
    console.error = printError;
  }
}
