/** What a chart says where it is pointed at. `browser/pointer.ts` shows it. */

/** The position is in the SVG's units, `place` is an index, and the value holds its error. */
export type Reading = [x: number, y: number, place: number, value: string];

export interface Readings {
  /** Such as "t = 1.5". The curves share these, which keeps the page small. */
  places: string[];
  curves: { label: string; points: Reading[] }[];
}
