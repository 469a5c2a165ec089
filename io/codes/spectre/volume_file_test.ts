import assert from "node:assert/strict";
import { fileNameOf } from "./volume_file.ts";

Deno.test("the segments of each release are one run, in their order", () => {
  for (
    const folders of [
      ["", "Segment_0000/", "Segment_0011/"],
      ["0000_Inspiral/", "0001_Inspiral/", "0013_Ringdown/"],
      ["001_Inspiral/Segment_0000/", "001_Inspiral/Segment_0012/", "002_Ringdown/Segment_0000/"],
    ]
  ) {
    for (const run of ["", "/data/Lev1/"]) {
      const names = folders.map((folder) => fileNameOf(`${run}${folder}BbhVolume3.h5`));
      assert.deepEqual(names.map(({ run }) => run), Array(3).fill(`${run}BbhVolume`));
      assert.ok(names[0].segment < names[1].segment && names[1].segment < names[2].segment);
    }
  }
  assert.notEqual(fileNameOf("001_low/V0.h5").run, fileNameOf("002_high/V0.h5").run);
});
