//! Dependency rules for make.

use std::path::{Path, PathBuf};

use crate::diagnostic::{Code, RawDiagnostic, Result};

/// The side of a rule's colon on which a name stands.
#[derive(Clone, Copy)]
enum Side {
    Target,
    Prerequisite,
}

impl Side {
    /// Whether make needs a backslash before `byte` on this side.
    fn is_special(self, byte: u8) -> bool {
        match self {
            // A `%` would make a pattern rule.
            Side::Target => b" #:*?[%".contains(&byte),
            // A `|` would start the order-only prerequisites.
            Side::Prerequisite => b" #:*?[|".contains(&byte),
        }
    }
}

/// Returns a rule by which `output` depends on every file that was read.
pub(crate) fn rule<'a>(
    output: &Path,
    inputs: impl Iterator<Item = &'a PathBuf>,
    included: &'a [PathBuf],
) -> Result<Vec<u8>> {
    let mut text = Vec::new();
    write_name(output, Side::Target, &mut text)?;
    text.push(b':');
    for path in inputs.chain(included) {
        text.push(b' ');
        write_name(path, Side::Prerequisite, &mut text)?;
    }
    text.push(b'\n');

    // Each included file gets an empty rule, so that make goes on when one is deleted.
    for path in included {
        write_name(path, Side::Target, &mut text)?;
        text.extend_from_slice(b":\n");
    }
    Ok(text)
}

fn write_name(path: &Path, side: Side, out: &mut Vec<u8>) -> Result<()> {
    let name = path.as_os_str().as_encoded_bytes();
    if !can_be_escaped(name) {
        let shown = path.display();
        let message = format!("make has no way to write the name `{shown}` in a rule");
        return Err(RawDiagnostic::new(Code::Unsupported, message));
    }

    // Make would take a leading `~` for a home folder.
    if name.starts_with(b"~") {
        out.extend_from_slice(b"./");
    }

    let mut backslashes = 0;
    for &byte in name {
        if side.is_special(byte) {
            // Backslashes count only directly before a special character, so there they double.
            out.extend(std::iter::repeat_n(b'\\', backslashes + 1));
        } else if byte == b'$' {
            out.push(b'$');
        }
        out.push(byte);
        backslashes = if byte == b'\\' { backslashes + 1 } else { 0 };
    }
    Ok(())
}

/// Make would read the other names as a recipe, a variable, an archive member or a longer line.
fn can_be_escaped(name: &[u8]) -> bool {
    let is_forbidden = |byte: &u8| byte.is_ascii_control() || b";=".contains(byte);
    !name.iter().any(is_forbidden) && !matches!(name.last(), Some(b'\\' | b')'))
}
