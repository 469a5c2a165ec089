/** How the program runs itself again, which depends on how it was packaged. */
export interface Self {
  /** The module that a worker thread runs. */
  worker(): URL;
  /** The words that run it from a shell. */
  words(): string[];
}
