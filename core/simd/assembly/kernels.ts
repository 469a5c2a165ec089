/** What the WebAssembly module exports. `deno task kernels` builds it into `../binary.ts`. */
export { arithmetic } from "./arithmetic.ts";
export { sumPair } from "./elements.ts";
export { sumTenAt } from "./harmonics.ts";
export { fromConformal, toConformal } from "./conformal_variables.ts";
export { interpolate } from "./stencil.ts";
export { project, synthesize, useTables } from "./transform.ts";
