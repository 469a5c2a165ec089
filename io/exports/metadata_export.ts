/** `metadata.json` of the SXS catalog. What the catalog has no key for is under `quasilocal`. */
import { SOFTWARE } from "../../core/software.ts";
import { formatJson } from "../atomic_write.ts";
import type { CatalogEntry } from "./catalog_entry.ts";
import { SEAL } from "./seal.ts";

export function metadataOf({ name, horizons, fields, warnings }: CatalogEntry): string {
  const values: Record<string, unknown> = { simulation_name: name };
  horizons.forEach((_, k) => values[`object${k + 1}`] = "bh");
  const errors: Record<string, number | null> = {};
  const omitted: Record<string, string> = {};
  for (const [key, field] of Object.entries(fields)) {
    if (field.value === null) omitted[key] = field.reason;
    else [values[key], errors[key]] = [field.value, field.error];
  }
  // The sxs package would take a key "format" at the top for the name of a reader.
  const own = {
    format: 1,
    software: SOFTWARE,
    checksum: SEAL,
    horizons,
    errors,
    omitted,
    warnings,
  };
  return formatJson({ ...values, quasilocal: own });
}
