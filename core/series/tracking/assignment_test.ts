import assert from "node:assert/strict";
import fc from "fast-check";
import { assign, doubtfulRows } from "./assignment.ts";

const ALONE = 6;

/** The least total, by trying every pairing. */
function leastTotal([row, ...rest]: number[][], taken: number[] = []): number {
  if (!row) return 0;
  const paired = row.map((cost, column) =>
    taken.includes(column) ? Infinity : cost + leastTotal(rest, [...taken, column])
  );
  return Math.min(ALONE + leastTotal(rest, taken), ...paired);
}

Deno.test("assign() finds the cheapest of all pairings, for any shape and forbidden pairs", () => {
  const cost = fc.oneof(fc.integer({ min: -9, max: 9 }), fc.constant(Infinity));
  const tables = fc.nat(4).chain((columns) =>
    fc.array(fc.array(cost, { minLength: columns, maxLength: columns }), { maxLength: 4 })
  );
  fc.assert(
    fc.property(tables, (costs) => {
      const columns = assign(costs, ALONE);
      const used = columns.filter((column) => column >= 0);
      assert.equal(new Set(used).size, used.length);
      const total = columns.reduce((sum, column, row) => sum + (costs[row][column] ?? ALONE), 0);
      assert.equal(total, leastTotal(costs));
    }),
    { seed: 1, numRuns: 300 },
  );
});

Deno.test("doubtfulRows() sees an exchange among three that no two would make", () => {
  const costs = [[0, 0.2, 9, 9], [9, 0, 0.2, 9], [0.2, 9, 0, 9], [9, 9, 9, 0]];
  const doubtful = (margin: number) => [...doubtfulRows(costs, [0, 1, 2, 3], { alone: 6, margin })];
  assert.deepEqual(doubtful(0.7), [0, 1, 2]);
  assert.deepEqual(doubtful(0.5), []);
});
