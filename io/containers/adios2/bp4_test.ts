import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { Bytes } from "../bytes.ts";
import { bp4Store } from "./bp4.ts";

/** The lowest bytes of a number. */
function uint(value: number, size: number): Buffer {
  return Buffer.from(BigUint64Array.of(BigInt(value)).buffer).subarray(0, size);
}

function sized(size: number, ...parts: Buffer[]): Buffer {
  const all = Buffer.concat(parts);
  return Buffer.concat([uint(all.length, size), all]);
}

/** An index with one attribute of text, and then its place in the data. */
function storeWith(text: string) {
  const items = sized(4, uint(0, 1), sized(2, Buffer.from(text)), uint(6, 1), uint(64, 8));
  const name = [uint(0, 4), sized(2), sized(2, Buffer.from("AllParameters")), uint(0, 2)];
  const entry = sized(4, ...name, uint(9, 1), uint(1, 8), uint(2, 1), items);
  const index = Buffer.concat([uint(1, 4), sized(8, entry)]);
  return bp4Store(new Bytes(new Uint8Array(12)), new Bytes(index));
}

Deno.test("bp4Store() reads a text up to 64 kB, and for a longer one advises BP5", () => {
  const longest = "a".repeat(2 ** 16 - 1);
  assert.deepEqual(storeWith(longest).attribute("AllParameters"), [longest]);
  for (const length of [2 ** 16, 70_000, 200_000]) {
    const store = storeWith("a".repeat(length));
    assert.throws(() => store.attribute("AllParameters"), /above 64 kB.*Write BP5/);
  }
});
