/** The fields that a slice may have beside γ_ij and K_ij. They are read only where a surface needs them. */

/** The shift has its index up. */
export const RANKS = { lapse: 0, shift: 1 } as const;
export type FieldName = keyof typeof RANKS;
export type Fields<T> = Partial<Record<FieldName, T>>;

/** From x, y, z of each point in turn, the Cartesian components at each. */
export type Field = (points: Float64Array) => Float64Array;

export function componentsOf(name: FieldName): number {
  return 3 ** RANKS[name];
}

export function namesOf(fields: Fields<unknown> = {}): FieldName[] {
  return (Object.keys(RANKS) as FieldName[]).filter((name) => fields[name] !== undefined);
}

/** A field for which `map` gives undefined is left out. */
export function mapFields<A, B>(
  fields: Fields<A> | undefined,
  map: (field: A, name: FieldName) => B | undefined,
): Fields<B> {
  const entries = namesOf(fields).map((name) => [name, map(fields?.[name] as A, name)]);
  return Object.fromEntries(entries.filter(([, field]) => field !== undefined));
}
