import assert from "node:assert/strict";
import { join } from "node:path";
import { ROOT } from "../../../tools/test_support.ts";
import { Hdf5Reader, loadLibrary } from "./reader.ts";

const PATH = join(ROOT, "io", "testdata", "format-1", "slice.h5");

Deno.test("Hdf5Reader blames a file for what it lacks, and never for a fault of the caller", async () => {
  await loadLibrary();
  const reader = new Hdf5Reader();
  const fault = new TypeError("a fault of our own");
  const failing = () =>
    reader.with(PATH, () => {
      throw fault;
    });
  assert.throws(failing, (error) => error === fault);
  assert.throws(() => reader.with(PATH, (file) => file.info("absent")), {
    name: "InputError",
    message: /slice\.h5: the HDF5 file is damaged/,
  });
  // The library has taken the file over.
  assert.throws(failing, (error) => error === fault);
  reader.close();
});
