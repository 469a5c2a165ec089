/** Pairs the members of two lists at the least total cost. It serves tracking and `converge`. */
import { linearSumAssignment } from "linear-sum-assignment";
import { sumOver } from "../../math/arrays.ts";

/** For each row and column the cost of pairing them: Infinity or NaN where they cannot be paired. */
export type Costs = readonly (readonly number[])[];

/**
 * For each row its column, or −1 for a row that stays alone, which costs `alone`. The method is
 * that of Jonker and Volgenant.
 */
export function assign(costs: Costs, alone: number): number[] {
  if (costs.length === 0) return [];
  const columns = costs[0].length;
  // With a spare column for each row, a pair that costs more than those is never chosen.
  const matrix = costs.map((row) => [
    ...row.map((cost) => cost < alone ? cost : alone + 1),
    ...costs.map(() => alone),
  ]);
  const { rowAssignments } = linearSumAssignment(matrix, { maximaze: false });
  return Array.from(rowAssignments, (column) => column < columns ? column : -1);
}

/** The rows that have another partner, or lose theirs to another row, at under `margin` more than `best`. */
export function doubtfulRows(
  costs: Costs,
  best: readonly number[],
  { alone, margin }: { alone: number; margin: number },
): Set<number> {
  const totalOf = (columns: readonly number[]): number =>
    sumOver(costs.length, (row) => costs[row][columns[row]] ?? alone);
  const leastOf = (row: readonly number[]): number =>
    row.reduce((least, cost) => cost < least ? cost : least, alone);
  const limit = totalOf(best) + margin;
  const floor = sumOver(costs.length, (row) => leastOf(costs[row]));
  const doubtful = new Set<number>();
  best.forEach((column, row) => {
    if (column < 0) return;
    const without = costs[row].with(column, Infinity);
    // No pairing beats each row's own best, which spares most rows a second solution.
    if (floor - leastOf(costs[row]) + leastOf(without) >= limit) return;
    const other = assign(costs.with(row, without), alone);
    if (totalOf(other) < limit && (other[row] >= 0 || other.includes(column))) doubtful.add(row);
  });
  return doubtful;
}
