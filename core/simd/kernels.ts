/**
 * The WebAssembly SIMD kernels, and the memory that they share with TypeScript. Each has a plain twin,
 * which is its test, and which runs where WebAssembly cannot, as under a tight `ulimit -v`.
 */
import { BINARY } from "./binary.ts";

/** What `assembly/kernels.ts` exports. An array is passed as its `byteOffset` in the heap. */
export type Kernels = Record<
  | "interpolate"
  | "toConformal"
  | "fromConformal"
  | "useTables"
  | "synthesize"
  | "project"
  | "sumTenAt"
  | "sumPair"
  | "arithmetic",
  (...words: number[]) => void
>;

/** Doubles in the shared memory (128 MB). It never grows, and pages that stay untouched cost nothing. */
const HEAP_LENGTH = 16 * 2 ** 20;
/** The kernels keep their own arrays in the first 512 kB. */
const RESERVED = 2 ** 16;

function instantiate(): { kernels?: Kernels; buffer: ArrayBufferLike } {
  try {
    const text = atob(BINARY);
    const bytes = new Uint8Array(text.length);
    for (let i = 0; i < bytes.length; i++) bytes[i] = text.charCodeAt(i);
    const pages = 8 * HEAP_LENGTH / 2 ** 16;
    const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
    const { exports } = new WebAssembly.Instance(new WebAssembly.Module(bytes), {
      env: { memory },
    });
    return { kernels: exports as unknown as Kernels, buffer: memory.buffer };
  } catch {
    return { buffer: new ArrayBuffer(8 * HEAP_LENGTH) };
  }
}

const { kernels, buffer } = instantiate();

/** Undefined where they cannot run. */
export const simd: Kernels | undefined = kernels;

export const heap: Float64Array = new Float64Array(buffer);

let used = RESERVED;

/** A part of the heap, for good. Each begins on a line of the processor's cache. */
export function reserve(length: number): Float64Array {
  const start = used;
  used += 8 * Math.ceil(length / 8);
  return new Float64Array(buffer, 8 * start, length);
}

export function reserveIntegers(length: number): Int32Array {
  return new Int32Array(buffer, reserve(Math.ceil(length / 2)).byteOffset, length);
}

/** A cache in the heap. When it is full a new generation begins, and all that it held is void. */
export class Arena {
  readonly length: number;
  generation = 0;
  readonly #start: number;
  #used = 0;

  constructor(length: number) {
    this.length = length;
    this.#start = reserve(length).byteOffset / 8;
  }

  clear(): void {
    this.#used = 0;
    this.generation++;
  }

  /** After this, so many numbers can be taken within one generation. */
  makeRoom(length: number): void {
    if (this.#used + length > this.length) this.clear();
  }

  /** The index in the heap of `length` free numbers. */
  take(length: number): number {
    this.makeRoom(length);
    this.#used += length;
    return this.#start + this.#used - length;
  }
}
