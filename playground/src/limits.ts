// The page's limits. `docs/playground.md` lists them.

const KIB = 1024;
const MIB = 1024 * KIB;

/** The heap and frames of a running program, as with `--max-memory`. */
export const MAX_RUN_MEMORY = 128 * MIB;

/** What a program may write, on both streams together. */
export const MAX_OUTPUT_BYTES = 256 * KIB;

/** This many writes of a run are shown at once. Later ones are gathered, to spare the page. */
export const PROMPT_WRITES = 10_000;

/** The files that are opened at once, and the content of a link. */
export const MAX_OPEN_BYTES = 4 * MIB;

/** How many files those may be. Each has a tab and an editor's state. */
export const MAX_FILES = 100;

/** The characters in a link's fragment. Browsers refuse to open links that are much longer. */
export const MAX_LINK_LENGTH = 1_000_000;

/** The edited programs that the browser keeps. */
export const MAX_DRAFTS = 10;

/** Any job but a run is given up after this long. */
export const MAX_JOB_SECONDS = 30;

/** The lines of the bytes pane. */
export const MAX_DUMP_LINES = 50_000;

/** Returns one of the sizes above in words. */
export function describeSize(bytes: number): string {
  return bytes >= MIB ? `${bytes / MIB} MiB` : `${bytes / KIB} KiB`;
}
