//! What the errors about any damaged input must be like. The property tests use this too.

use super::{Diagnostic, Diagnostics, Severity};

/// The message of an error that is only a consequence. It is shown if its cause was lost.
const NO_CAUSE: &str = "an earlier error has consequences here";

/// Checks the errors about the source `name`: each has a place in `text`, unless it is about the
/// program as a whole.
pub fn check_source_errors(errors: &Diagnostics, name: &str, text: &[u8]) {
    check_errors(errors);

    // This is exact for UTF-8 with LF, and too many for other encodings and line ends.
    let most_lines = 1 + text.iter().filter(|byte| b"\r\n".contains(byte)).count();
    for error in errors {
        match error.line() {
            Some(line) => {
                assert_eq!(error.file(), Some(name), "{error}");
                assert!((1..=most_lines).contains(&line), "{error}");
            }
            None => assert!(error.offset().is_some() || is_about_whole(error), "{error}"),
        }
    }
}

fn is_about_whole(error: &Diagnostic) -> bool {
    ["entry", "target", "limit", "encoding"].contains(&error.code())
}

/// Checks the errors about any input: there is one, it has a cause, and all are safe to show.
pub fn check_errors(errors: &Diagnostics) {
    let shown = errors.to_string();
    let is_error = |error: &Diagnostic| error.severity() == Severity::Error;
    assert!(errors.iter().any(is_error), "{shown}");

    for error in errors {
        assert_ne!(error.message(), NO_CAUSE, "{shown}");
        assert_ne!(error.code(), "inexact", "{shown}");
        assert!(shown.contains(&format!("[{}]: ", error.code())), "{shown}");
    }

    let is_unsafe = |c: char| {
        let changes_direction = matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        changes_direction || (c.is_control() && c != '\n')
    };
    assert!(!shown.contains(is_unsafe), "{shown:?}");
}
