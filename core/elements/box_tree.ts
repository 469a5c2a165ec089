import { boundingBox, overlaps } from "../slice/box.ts";
import type { Box } from "../slice/slice.ts";

const LEAF_SIZE = 4;

/** Finds the items whose boxes meet a given one, among boxes of very different sizes. */
export class BoxTree<Item extends { box: Box }> {
  readonly box: Box;
  readonly #items: readonly Item[] = [];
  readonly #halves: readonly BoxTree<Item>[] = [];

  /** There must be at least one item. */
  constructor(items: readonly Item[]) {
    if (items.length <= LEAF_SIZE) {
      this.#items = items;
      this.box = boundingBox(items.map(({ box }) => box));
      return;
    }
    const middle = ({ box }: Item, axis: number): number => box.lo[axis] + box.hi[axis];
    const spreads = [0, 1, 2].map((axis) =>
      items.reduce((sum, item) => sum + Math.abs(middle(item, axis) - middle(items[0], axis)), 0)
    );
    const widest = Math.max(0, spreads.indexOf(Math.max(...spreads)));
    const sorted = items.toSorted((a, b) => middle(a, widest) - middle(b, widest));
    const half = sorted.length >> 1;
    this.#halves = [new BoxTree(sorted.slice(0, half)), new BoxTree(sorted.slice(half))];
    this.box = boundingBox(this.#halves.map(({ box }) => box));
  }

  meeting(box: Box, found: Item[] = []): Item[] {
    if (!overlaps(this.box, box)) return found;
    for (const half of this.#halves) half.meeting(box, found);
    for (const item of this.#items) if (overlaps(item.box, box)) found.push(item);
    return found;
  }
}
