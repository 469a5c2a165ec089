/**
 * The messages between the Python package and its process, which are private to the two;
 * `python/quasilocal/_process.py` is the other end.
 *
 * A message is a line with `MARK` and a JSON object, and then the bytes of the arrays that the object
 * lists under `arrays`. Any other line of output is the runtime's own, such as the news of a crash.
 * All of it blocks, since a search calls the user's function from deep within synchronous code.
 */
import { readSync, writeSync } from "node:fs";
import process from "node:process";
import type { FieldArray } from "../../core/grid/patch.ts";

const MARK = "\x1e";
const NEWLINE = 10;
const [INPUT, OUTPUT] = [0, 1];
/** One call of the system moves no more than 2 GB. */
const MOST_BYTES = 2 ** 30;

/** NumPy's names. */
const ARRAY_TYPES = { float32: Float32Array, float64: Float64Array };

interface ArrayHeader {
  type: keyof typeof ARRAY_TYPES;
  length: number;
}

export interface Message<Body> {
  body: Body;
  arrays: FieldArray[];
}

const pause = new Int32Array(new SharedArrayBuffer(4));

/** The number of bytes that one read or write moved. The process ends when Python's end is closed. */
function patiently(move: () => number): number {
  for (;;) {
    try {
      return move() || process.exit(0);
    } catch (error) {
      const { code = "" } = error as NodeJS.ErrnoException;
      if (["EPIPE", "EOF"].includes(code)) process.exit(0);
      if (!["EAGAIN", "EINTR"].includes(code)) throw error;
      // Node sets a pipe not to block once `process.stdout` is used.
      Atomics.wait(pause, 0, 0, 0.1);
    }
  }
}

function transfer(bytes: Uint8Array, move: (part: Uint8Array) => number): void {
  let done = 0;
  while (done < bytes.length) {
    done += patiently(() => move(bytes.subarray(done, done + MOST_BYTES)));
  }
}

function bytesOf(array: FieldArray): Uint8Array {
  return new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
}

/** What was read beyond the last line. */
let ahead = new Uint8Array(0);

function readSome(into: Uint8Array): number {
  if (ahead.length === 0) return readSync(INPUT, into, 0, into.length, null);
  const count = Math.min(ahead.length, into.length);
  into.set(ahead.subarray(0, count));
  ahead = ahead.subarray(count);
  return count;
}

function readLine(): string {
  const decoder = new TextDecoder();
  let line = "";
  for (;;) {
    const end = ahead.indexOf(NEWLINE);
    line += decoder.decode(end < 0 ? ahead : ahead.subarray(0, end), { stream: true });
    if (end >= 0) {
      ahead = ahead.subarray(end + 1);
      return line;
    }
    const chunk = new Uint8Array(2 ** 14);
    ahead = chunk.subarray(0, patiently(() => readSync(INPUT, chunk, 0, chunk.length, null)));
  }
}

export function receive<Body>(): Message<Body> {
  const { body, arrays } = JSON.parse(readLine().slice(MARK.length));
  const read = ({ type, length }: ArrayHeader): FieldArray => {
    const array = new ARRAY_TYPES[type](length);
    transfer(bytesOf(array), readSome);
    return array;
  };
  return { body, arrays: arrays.map(read) };
}

export function send(body: object, arrays: readonly Float64Array[] = []): void {
  const headers = arrays.map(({ length }): ArrayHeader => ({ type: "float64", length }));
  const line = new TextEncoder().encode(`${MARK}${JSON.stringify({ body, arrays: headers })}\n`);
  for (const bytes of [line, ...arrays.map(bytesOf)]) {
    transfer(bytes, (part) => writeSync(OUTPUT, part));
  }
}
