/** A value with its error estimate, which is null where that is unknown; or the reason for none. */
export type Quantity = { value: number; error: number | null } | { value: null; reason: string };
