/** The program that made a result. A test holds the version equal to that of `package.json`. */
export interface Software {
  name: string;
  version: string;
}

export const SOFTWARE: Readonly<Software> = Object.freeze({ name: "quasilocal", version: "0.3.0" });

/** A record with the software's name after its format number. */
export function signed<T extends { format: number }>(record: T): T & { software: Software } {
  return Object.assign({ format: record.format, software: SOFTWARE }, record);
}

/** The first release did not name itself. */
export function describeSoftware(software?: Software): string {
  return software ? `${software.name} ${software.version}` : `${SOFTWARE.name} 0.1.0`;
}
