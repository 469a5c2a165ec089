/** Chunks of Blosc2 with its own codec, BloscLZ, and the byte shuffle. Blosc 1 has another header. */
import { type Bytes, expect, unshuffled } from "./bytes.ts";
import { unpackLz } from "./lz.ts";

const HEADER = 32;
const FLAG = { longHeader: 0x05, copied: 0x02, unsplit: 0x10 } as const;
const ALL_ZEROS = 0x10;
const CODECS = ["BloscLZ", "LZ4", "Snappy", "zlib", "Zstandard"];

/** Unpacks the chunk at the start of `bytes` into the start of `out`, which holds zeros. It gives both lengths. */
export function unpackBlosc2(bytes: Bytes, out: Uint8Array): { stored: number; unpacked: number } {
  const flags = bytes.uint(2, 1);
  const element = bytes.uint(3, 1);
  const special = bytes.uint(31, 1);
  const [unpacked, pieceSize, stored] = [4, 8, 12].map((at) => bytes.int(at, 4));
  const isKnown = bytes.uint(0, 1) === 5 && (flags & FLAG.longHeader) === FLAG.longHeader;
  expect(isKnown, `a block has the unknown version ${bytes.uint(0, 1)} of Blosc`);
  expect(
    stored >= HEADER && unpacked > 0 && unpacked <= out.length && pieceSize > 0 && element > 0,
  );
  const chunk = bytes.from(0, stored);
  const filters = chunk.from(16, 6).bytes.filter((id) => id !== 0);
  if (special === ALL_ZEROS) return { stored, unpacked };
  expect(special === 0, "a block is a special chunk of Blosc that is not supported");
  if (flags & FLAG.copied) {
    out.set(chunk.from(HEADER, unpacked).bytes);
    return { stored, unpacked };
  }
  const codec = CODECS[flags >> 5] ?? "an unknown codec";
  expect(
    flags >> 5 === 0,
    `its blocks are compressed with ${codec}, and only BloscLZ is supported`,
  );
  expect(
    ["", "1"].includes(String(filters)),
    "its blocks have a Blosc filter other than the byte shuffle",
  );
  for (let start = 0, k = 0; start < unpacked; start += pieceSize, k++) {
    const piece = out.subarray(start, Math.min(unpacked, start + pieceSize));
    const streams = flags & FLAG.unsplit || piece.length < pieceSize ? 1 : element;
    unpackStreams(chunk.from(chunk.int(HEADER + 4 * k, 4)), streams, piece);
    if (filters.length > 0) piece.set(unshuffled(piece, element));
  }
  return { stored, unpacked };
}

/** Each stream begins with its stored length; zero or less stands for a run of one byte. */
function unpackStreams(bytes: Bytes, count: number, out: Uint8Array): void {
  const length = out.length / count;
  expect(Number.isInteger(length));
  for (let at = 0, to = 0; to < out.length; to += length) {
    const stored = bytes.int(at, 4);
    const stream = out.subarray(to, to + length);
    at += 4;
    expect(stored > -256);
    if (stored <= 0) stream.fill(-stored);
    else if (stored === length) stream.set(bytes.from(at, stored).bytes);
    else unpackLz(bytes.from(at, stored).bytes, stream, "blosclz");
    at += stored < 0 ? 1 : stored;
  }
}
