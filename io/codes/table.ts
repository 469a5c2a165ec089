import { athenak } from "./athenak/code.ts";
import { carpet } from "./carpet/code.ts";
import { carpetx } from "./carpetx/code.ts";
import type { Code } from "./code.ts";
import { dendro } from "./dendro/code.ts";
import { grAthena } from "./gr_athena/code.ts";
import { grchombo } from "./grchombo/code.ts";
import { grteclyn } from "./grteclyn/code.ts";
import { sliceFile } from "./slice_file/code.ts";
import { spectre } from "./spectre/code.ts";

/** Every code that is read. */
export const CODES: readonly Code[] = [
  carpet,
  sliceFile,
  grchombo,
  carpetx,
  athenak,
  spectre,
  grteclyn,
  grAthena,
  dendro,
];

/** The one format that is also written. */
export { isGenerated, writeExtract } from "./slice_file/writer.ts";
