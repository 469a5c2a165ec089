import { recordsFor } from "../../cactus/parameter_files.ts";
import { statedSymmetries } from "../../cactus/symmetry_records.ts";
import type { Listing } from "../../listing.ts";
import type { Survey } from "../code.ts";
import type { DataFile, Entry, Located } from "./data_file.ts";

/** The iterations and boxes are those of the files with the most dimensions. */
export function survey(files: readonly DataFile[], listing: Listing): Survey {
  const filled = files.filter(({ entries }) => entries.length > 0), warnings: string[] = [];
  const most = Math.max(...filled.map(({ dimensions }) => dimensions));
  const best = filled.filter(({ dimensions }) => dimensions === most);
  const finest = new Map<number, Located>();
  for (const file of best) {
    for (const entry of file.entries) {
      if (entry.level > (finest.get(entry.iteration)?.level ?? -1)) {
        finest.set(entry.iteration, { ...entry, file });
      }
    }
  }
  const inOrder = [...finest.values()].sort((a, b) => a.iteration - b.iteration);
  const first = inOrder.at(0);
  return {
    iterations: inOrder.map((entry) => ({
      iteration: entry.iteration,
      time: entry.file.geometry(entry).time,
    })),
    boxes: first ? boxesOf(best, first) : [],
    symmetries: statedSymmetries(first ? recordsFor(first.file, listing, warnings) : []),
    warnings,
  };
}

/** Each component of one variable at one iteration, once. */
function boxesOf(files: readonly DataFile[], { variable, iteration }: Entry): Survey["boxes"] {
  const boxes = new Map<string, Survey["boxes"][number]>();
  for (const file of files) {
    for (const entry of file.entries) {
      if (entry.variable !== variable || entry.iteration !== iteration) continue;
      const { level, map, component } = entry;
      boxes.set(`${level} ${map} ${component}`, { ...file.geometry(entry), level });
    }
  }
  return [...boxes.values()];
}
