// Words for the ways in which the engine can fail outright.

/** Explains an exception that came out of the engine. `panic` is its panic message, if any. */
export function describeCrash(error: unknown, panic: string | null): string {
  if (panic !== null) {
    return `bcasm failed, which is a bug in it: ${panic}`;
  }

  // The browser's own stack overflows with one of these messages. The engine's stack lies at the
  // bottom of its memory, so that one overflows into an address that is out of bounds.
  const text = String(error);
  if (/call stack|too much recursion|out of bounds/i.test(text)) {
    return "bcasm ran out of stack in this browser.";
  }

  // When an allocation fails, Rust aborts without a panic.
  if (/unreachable|out of memory|allocat/i.test(text)) {
    return "bcasm ran out of memory in this browser.";
  }
  return `bcasm failed: ${text}`;
}
