import { assertAllClose } from "../../tools/test_support.ts";
import { mirrored } from "./eigenpairs.ts";

Deno.test("a mirror image keeps the part in a span that is not orthogonal, and reverses the rest", () => {
  const span = [Float64Array.of(2, 0, 0, 0), Float64Array.of(1, 3, 3, 0)];
  const [image] = mirrored([Float64Array.of(5, 1, 2, 4)], span);
  assertAllClose(image, [5, 2, 1, -4], 1e-14);
  assertAllClose(span[1], [1, 3, 3, 0], 0);
});
