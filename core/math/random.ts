/** Scrambles a 32-bit integer (the finaliser of MurmurHash3). */
export function scramble(value: number): number {
  let bits = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return bits ^ (bits >>> 16);
}

/** A repeatable stream of numbers, uniform in [0, 1). */
export function seededRandom(seed: number): () => number {
  let state = scramble(seed + 1);
  return (): number => (scramble(state = (state + 0x9e3779b9) | 0) >>> 0) / 2 ** 32;
}
