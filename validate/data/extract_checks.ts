/** `series --extract` on GRChombo's merger: the initial data, and a common horizon across two levels. */
import { mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { quantityAt, valueAt } from "../../core/analysis/paths.ts";
import type { Result } from "../../core/analysis/result.ts";
import { once } from "../../core/math/memo.ts";
import { EXTRACTS } from "../../io/listing.ts";
import { SeriesFolder } from "../../io/store/folder.ts";
import { runSeries } from "../../run/series/pass.ts";
import { ALL_HOLD, type Check, type Measured, violations, worst } from "../check.ts";
import type { ReferenceRuns } from "./reference_runs.ts";

const STEPS = /_0000(00|20)\.3d\.hdf5$/;

/** The results of one slice, from the input and from its extract. */
interface Pair {
  name: string;
  whole: Result;
  part?: Result;
}

async function resultsOf(request: Parameters<typeof runSeries>[0]): Promise<Result[]> {
  await runSeries(request);
  return [...new SeriesFolder(request.out).steps()].flatMap(({ result }) => result ?? []);
}

/** The extracts are made at order 4. `share` is the size of the first, over its input's. */
async function measureAgain(paths: string[]): Promise<{ share: number; pairs: Pair[] }> {
  const scratch = mkdtempSync(join(tmpdir(), "quasilocal-"));
  const pairs: Pair[] = [];
  try {
    const first = join(scratch, "whole-4");
    for (const order of [4, 6] as const) {
      const options = { order };
      const out = (kind: string): string => join(scratch, `${kind}-${order}`);
      const wholes = await resultsOf({ paths, out: out("whole"), options, extract: order === 4 });
      const parts = await resultsOf({ paths: [join(first, EXTRACTS)], out: out("part"), options });
      wholes.forEach((whole, k) =>
        pairs.push({ name: `step ${whole.iteration}, order ${order}`, whole, part: parts[k] })
      );
    }
    return {
      share: statSync(new SeriesFolder(first).extractPath(0)).size / statSync(paths[0]).size,
      pairs,
    };
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

function outlineOf(result?: Result): string {
  return JSON.stringify(
    result && [
      result.iteration,
      result.time,
      result.failures.length,
      result.warnings,
      result.horizons.map((
        { inner, resolution, warnings },
      ) => [inner, resolution.levels, warnings.map(({ code }) => code)]),
    ],
  );
}

function inErrors(pairs: readonly Pair[]): Measured {
  return worst(
    pairs.flatMap(({ name, whole, part }) =>
      whole.horizons.flatMap((horizon, k) =>
        ["area", "spin.approximateKilling"].map((path) => {
          const quantity = quantityAt(horizon, path);
          const bar = quantity && "error" in quantity ? quantity.error ?? NaN : NaN;
          const change = valueAt(part?.horizons[k], path) - valueAt(horizon, path);
          return [`${name}, horizon ${k}, ${path}`, Math.abs(change) / bar] as const;
        })
      )
    ),
  );
}

export function extractChecks(runs: ReferenceRuns): Check[] {
  const again = once(() => measureAgain(runs.files(join("grchombo", "merger"), STEPS)));
  return [{
    name: "data: extracts, the size at the merger's step 0",
    what: "the extract's bytes over the input's",
    bound: { most: 0.2 },
    why: "the horizons lie on the finest of seven levels",
    measure: async () => (await again()).share,
  }, {
    name: "data: extracts, the same times, horizons, levels and warnings at orders 4 and 6",
    ...ALL_HOLD,
    why: "the search and the stencils see the same points",
    measure: async () =>
      violations(Object.fromEntries(
        (await again()).pairs.map((
          { name, whole, part },
        ) => [name, whole.horizons.length > 1 && outlineOf(whole) === outlineOf(part)]),
      )),
  }, {
    name: "data: extracts, the same areas and spins at orders 4 and 6",
    what: "the largest difference from the input's value, over its bar",
    bound: { most: 1 },
    why: "only one more rounding to the input's precision separates them",
    measure: async () => inErrors((await again()).pairs),
  }];
}
