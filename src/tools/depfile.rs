//! Dependency rules for make.

use std::path::{Path, PathBuf};

use crate::diagnostic::{Code, RawDiagnostic, Result};

/// `output` depends on every file read. Each included file also gets an empty rule, so that make
/// goes on when one is deleted.
pub(crate) fn rule<'a>(
    output: &Path,
    inputs: impl Iterator<Item = &'a PathBuf>,
    included: &'a [PathBuf],
) -> Result<Vec<u8>> {
    let mut text = Vec::new();
    escape(output, true, &mut text)?;
    text.push(b':');
    for path in inputs.chain(included) {
        text.push(b' ');
        escape(path, false, &mut text)?;
    }
    text.push(b'\n');
    for path in included {
        escape(path, true, &mut text)?;
        text.extend_from_slice(b":\n");
    }
    Ok(text)
}

fn escape(path: &Path, is_target: bool, out: &mut Vec<u8>) -> Result<()> {
    let bytes = path.as_os_str().as_encoded_bytes();
    // Make would read these as a recipe, a variable, an archive member or a longer line.
    if bytes
        .iter()
        .any(|byte| byte.is_ascii_control() || b";=".contains(byte))
        || matches!(bytes.last(), Some(b'\\' | b')'))
    {
        return Err(RawDiagnostic::new(
            Code::Unsupported,
            format!(
                "make has no way to write the name `{}` in a rule",
                path.display()
            ),
        ));
    }
    if bytes.starts_with(b"~") {
        out.extend_from_slice(b"./");
    }
    for (at, &byte) in bytes.iter().enumerate() {
        if b" #:*?[".contains(&byte) || byte == if is_target { b'%' } else { b'|' } {
            // Backslashes count only directly before a special character.
            let before = bytes[..at]
                .iter()
                .rev()
                .take_while(|&&byte| byte == b'\\')
                .count();
            out.extend(std::iter::repeat_n(b'\\', before + 1));
        } else if byte == b'$' {
            out.push(b'$');
        }
        out.push(byte);
    }
    Ok(())
}
