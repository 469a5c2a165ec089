import { createHash } from "node:crypto";
import { withFile } from "./containers/bytes.ts";

/** Sixteen hexadecimal digits of SHA-256. */
export function digestOf(parts: readonly unknown[]): string {
  return createHash("sha256").update(parts.join(";")).digest("hex").slice(0, 16);
}

const BLOCK = 2 ** 22;

/** A file's SHA-256, as `sha256sum` prints it. */
export function checksumOf(path: string): string {
  return withFile(path, (file) => {
    const hash = createHash("sha256");
    for (let at = 0; at < file.size; at += BLOCK) {
      hash.update(file.read(at, Math.min(BLOCK, file.size - at)).bytes);
    }
    return hash.digest("hex");
  });
}
