/** LZF and BloscLZ, two dialects of one scheme: runs of literal bytes, and repeats of earlier output. */
import { expect } from "./bytes.ts";

/** Fills `out`. BloscLZ has a tag in its first byte, and longer lengths and distances. */
export function unpackLz(
  input: Uint8Array,
  out: Uint8Array,
  dialect: "lzf" | "blosclz",
): Uint8Array {
  const isBlosc = dialect === "blosclz";
  let at = 0;
  let to = 0;
  while (at < input.length) {
    const control = isBlosc && at === 0 ? input[at++] & 31 : input[at++];
    if (control < 32) {
      expect(at + control < input.length && to + control < out.length);
      for (let n = control; n >= 0; n--) out[to++] = input[at++];
      continue;
    }
    let length = (control >> 5) + 2;
    if (length === 9) {
      do length += input[at++]; while (isBlosc && input[at - 1] === 255);
    }
    let distance = 256 * (control & 31) + input[at++] + 1;
    if (isBlosc && distance === 8192) distance += 256 * input[at++] + input[at++];
    expect(distance <= to && to + length <= out.length);
    // A byte at a time, since the two ranges may overlap.
    for (const end = to + length; to < end; to++) out[to] = out[to - distance];
  }
  expect(to === out.length);
  return out;
}
