import { assertAllClose, assertRefused } from "../../../tools/test_support.ts";
import { quasinormalMode } from "./quasinormal.ts";

const MASS = 1.7;

function assertMode(mode, expected: number[], tolerance: number): void {
  const { frequency, damping } = quasinormalMode({ mass: MASS, ...mode });
  assertAllClose([MASS * frequency, MASS * damping], expected, tolerance);
}

Deno.test("quasinormalMode() gives Leaver's overtones of Schwarzschild", () => {
  assertMode({ spin: 0, m: 2, n: 1 }, [0.346711, 0.273915], 1e-6);
  assertMode({ spin: 0, m: 0, n: 2 }, [0.301053, 0.478277], 1e-6);
  assertMode({ spin: 0, m: -1, n: 3 }, [0.251505, 0.705148], 1e-6);
});

// The values are those of Stein's Python package qnm, which solves the angular equation spectrally.
Deno.test("quasinormalMode() keeps to its overtone as the spin grows", () => {
  assertMode({ spin: 0.7, m: 2, n: 1 }, [0.52116077, 0.24423832], 1e-8);
  assertMode({ spin: 0.7, m: -2, n: 3 }, [0.15741586, 0.75887238], 1e-8);
  assertMode({ spin: 0.7, l: 3, m: 3, n: 2 }, [0.82584614, 0.41846701], 1e-8);
  assertMode({ spin: 0.999, m: 2, n: 3 }, [0.95581089, 0.07372638], 1e-8);
});

Deno.test("quasinormalMode() keeps to its branch where the damping falls fast", () => {
  assertMode({ spin: 0.99, l: 4, m: 2, n: 3 }, [1.04058, 0.29045], 1e-5);
  assertMode({ spin: 0.999, l: 5, m: 3, n: 3 }, [1.5067, 0.09103], 1e-5);
  assertMode({ spin: 0.999, l: 6, m: 4, n: 2 }, [2.01039, 0.08656], 1e-5);
});

Deno.test("quasinormalMode() refuses a mode past its meeting with another, and not before", async () => {
  await assertRefused(
    () => quasinormalMode({ mass: MASS, spin: 0.999, l: 4, m: 2, n: 5 }),
    /\(4, 2, 5\) to spin = 0.999: its branch is uncertain/,
  );
  assertMode({ spin: 0.99, l: 4, m: 2, n: 5 }, [1.04676615, 0.38010235], 1e-7);
});

Deno.test("quasinormalMode() refuses an overtone that it does not have", async () => {
  for (const n of [8, -1, 0.5]) {
    await assertRefused(
      () => quasinormalMode({ mass: MASS, spin: 0.3, m: 2, n }),
      /the overtone n = .*: expected a whole number from 0 to 7/,
    );
  }
});
