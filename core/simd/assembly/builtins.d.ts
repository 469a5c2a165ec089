/** The part of AssemblyScript that the kernels use, declared so that editors and `deno check` follow them. */
type i32 = number;
type f64 = number;
/** An address in bytes. */
type usize = number;

/** Sixteen bytes: here, two doubles. */
interface v128 {
  readonly lanes: 2;
}

declare const v128: {
  load(address: usize): v128;
  load64_splat(address: usize): v128;
  store(address: usize, value: v128): void;
  and(a: v128, b: v128): v128;
  bitselect(whereSet: v128, whereClear: v128, mask: v128): v128;
};

declare const f64x2: {
  (first: f64, second: f64): v128;
  splat(both: f64): v128;
  extract_lane(a: v128, lane: i32): f64;
  shuffle(a: v128, b: v128, first: i32, second: i32): v128;
  sqrt(a: v128): v128;
} & Record<"add" | "sub" | "mul" | "div" | "gt" | "eq", (a: v128, b: v128) => v128>;

declare const memory: {
  /** Reserves bytes when the module is built. */
  data(bytes: i32): usize;
  fill(address: usize, byte: i32, count: usize): void;
};

declare const i64x2: {
  splat(both: number): v128;
  shr_u(a: v128, bits: i32): v128;
  sub(a: v128, b: v128): v128;
  mul(a: v128, b: v128): v128;
};

declare const inline: { always<T>(call: T): T };

declare function f64(value: number): f64;
declare function load<T>(address: usize): T;
declare function store<T>(address: usize, value: T): void;
