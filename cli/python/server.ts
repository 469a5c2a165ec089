/** The process behind the Python package. It answers one call at a time, until Python closes its input. */
import { parse } from "node:path";
import process from "node:process";
import { InputError } from "../../core/errors.ts";
import { groupBy } from "../../core/math/arrays.ts";
import type { Notice } from "../../core/warnings.ts";
import { noticeText } from "../../report/tables/section.ts";
import { noticesOfMachine } from "../../run/analyze.ts";
import { CALLS, type Host, type Request } from "./calls.ts";
import { receive, send } from "./channel.ts";
import { KeywordError } from "./keywords.ts";

/** One text for each code that puts a number in doubt. Notes on the physics stay in the result. */
function doubtsAmong(notices: readonly Notice[]): string[] {
  const byCode = groupBy(notices.filter(({ kind }) => kind === "doubt"), ({ code }) => code);
  return [...byCode.values()].map((own) =>
    noticeText({ ...own[0], message: own.map(({ message }) => message).join("\n") })
  );
}

/** Any error but the user's ends the process, and Python shows what that prints. */
async function answerNext(host: Host, first: readonly Notice[]): Promise<void> {
  const { body: request, arrays: given } = receive<Request>();
  const home = parse(process.execPath).root;
  try {
    process.chdir(request.cwd ?? home);
    const { value, arrays, notices = [] } = await CALLS[request.call](request, {
      ...host,
      arrays: given,
    });
    send({ kind: "answer", value, warnings: doubtsAmong([...first, ...notices]) }, arrays);
  } catch (error) {
    if (!(error instanceof InputError || error instanceof KeywordError)) throw error;
    const kind = error instanceof InputError ? "InputError" : "TypeError";
    send({ kind, message: error.message, warnings: [] });
  }
  // A folder in use cannot be unmounted, nor on Windows removed.
  process.chdir(home);
}

export async function serve(host: Host): Promise<never> {
  send({ kind: "ready" });
  await answerNext(host, noticesOfMachine());
  for (;;) await answerNext(host, []);
}
