/** The record `Grid Structure` in Carpet's files, which describes the grid at their first iteration. */

export interface GridStructure {
  /** For each level, the points of each component that has any. */
  components: number[][];
  /** For each level, its time. */
  times: number[];
  /** For each level, the widest buffer zone. */
  buffers: number[];
}

export function parseGridStructure(text: string): GridStructure {
  // grid_structure:[[[region_t(…),…],…]]
  const regions = /grid_structure:\[\[\[(.*?)\]\]\],grid_/.exec(text)?.[1].split(")],[") ?? [];
  // grid_times:[[[t, t_previous, …], …]]
  const times = /grid_times:\[\[(\[.*?\])\]/.exec(text)?.[1] ?? "";
  // grid_buffers:[[[[low x, y, z],[high x, y, z]], …]]
  const buffers = /grid_buffers:\[\[(.*?\]\])\]/.exec(text)?.[1].split("]],") ?? [];
  const numbers = (part: string, pattern: RegExp): number[] =>
    [...part.matchAll(pattern)].map((match) => Number(match[1]));
  return {
    components: regions.map((level) =>
      numbers(level, /\/(\d+)\),outer_boundaries/g).filter((points) => points > 0)
    ),
    times: numbers(times, /\[([^,\]]+)/g),
    buffers: buffers.map((level) => Math.max(0, ...numbers(level, /(\d+)/g))),
  };
}
