import assert from "node:assert/strict";
import fc from "fast-check";
import { definitionsIn } from "./parm_parse.ts";

Deno.test("definitionsIn() gives back any lists, however they are spaced and commented", () => {
  const word = fc.stringMatching(/^[a-z0-9_.]{1,6}$/);
  const gap = fc.constantFrom(" ", "\t", "\n", " # a = 1\n");
  fc.assert(
    fc.property(fc.array(fc.tuple(word, fc.array(word), gap)), (entries) => {
      const text = entries.map(([name, list, space]) => `${name} =${space}${list.join(space)}`)
        .join("\n");
      assert.deepEqual(definitionsIn(text), entries.map(([name, list]) => [name, list]));
    }),
    { seed: 1 },
  );
});
