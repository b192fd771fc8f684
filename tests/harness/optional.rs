//! The programs that some tests need, and that a fresh machine lacks. The suite uses this too.

use std::env;
use std::io::{self, Write};

/// Whether the tests that need `program` are to be skipped. With `BCASM_ALL_TESTS` set, as in CI,
/// none is, and so they fail without it.
pub fn is_missing(program: &str) -> bool {
    if env::var_os("BCASM_ALL_TESTS").is_some() {
        return false;
    }

    let path = env::var_os("PATH").unwrap_or_default();
    if env::split_paths(&path).any(|folder| folder.join(program).is_file()) {
        return false;
    }

    // The test runner would hide what `eprintln!` writes.
    let _ = writeln!(
        io::stderr(),
        "note: a test is skipped, since `{program}` is not installed"
    );
    true
}
