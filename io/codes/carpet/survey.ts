import { orNone } from "../../../core/errors.ts";
import { minimumBy } from "../../../core/math/arrays.ts";
import { cached } from "../../../core/math/memo.ts";
import { finestLevel } from "../../../core/grid/patch.ts";
import { carpetDomain } from "../../cactus/domain.ts";
import { recordsFor } from "../../cactus/parameter_files.ts";
import type { Listing } from "../../listing.ts";
import type { Survey } from "../code.ts";
import type { PieceSet } from "./piece_sets.ts";
import type { Dataset } from "./data_file.ts";

/** The time of the finest of some datasets. */
export function timeOf(entries: readonly Dataset[]): number {
  const finest = minimumBy(entries, ({ level }) => -level);
  return finest.file.geometry(finest).time;
}

/** The iterations and boxes are those of the files with the most dimensions. */
export function survey(sets: readonly PieceSet[], listing: Listing): Survey {
  const filled = sets.filter(({ variables }) => variables.length > 0);
  const most = Math.max(...filled.map(({ dimensions }) => dimensions));
  const holders = new Map<number, { set: PieceSet; variable: string }[]>();
  for (const set of filled.filter(({ dimensions }) => dimensions === most)) {
    for (const variable of set.variables) {
      for (const iteration of set.iterationsOf(variable)) {
        const own = cached(holders, iteration, () => []);
        if (own.at(-1)?.set !== set) own.push({ set, variable });
      }
    }
  }
  const inOrder = [...holders].sort(([a], [b]) => a - b);
  const firstDatasets = inOrder.slice(0, 1).flatMap(([iteration, own]) =>
    minimumBy(
      own.map(({ set, variable }) => set.entriesAt([variable], iteration)[0]),
      (entries) => -finestLevel(entries),
    )
  );
  const warnings: string[] = [];
  const records = firstDatasets.slice(0, 1).flatMap((d) =>
    recordsFor(d.file, d.file, listing, warnings)
  );
  return {
    iterations: inOrder.flatMap(([iteration, own]) => {
      const entries = own.flatMap(({ set, variable }) => set.someEntriesAt(variable, iteration));
      return entries.length > 0 ? [{ iteration, time: timeOf(entries) }] : [];
    }),
    boxes: firstDatasets.map((entry) => ({ ...entry.file.geometry(entry), level: entry.level })),
    domain: orNone(() => [carpetDomain(records)])[0],
    warnings,
  };
}
