//! Converts between the protocol's URIs and paths.

use std::path::{Component, Path, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

/// Everything but the separator and the unreserved characters of RFC 3986.
const ESCAPED_IN_PATH: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'/')
    .remove(b'-')
    .remove(b'.')
    .remove(b'_')
    .remove(b'~');

/// Returns the path that a URI names.
///
/// A URI that names no file, such as that of a new buffer, gives a relative path that no file has.
pub(super) fn to_path(uri: &str) -> PathBuf {
    let Some(after_scheme) = uri.strip_prefix("file:") else {
        return utf8_percent_encode(uri, NON_ALPHANUMERIC)
            .to_string()
            .into();
    };
    let encoded = after_scheme
        .strip_prefix("//localhost")
        .or(after_scheme.strip_prefix("//"))
        .unwrap_or(after_scheme);
    let decoded = percent_decode_str(encoded).decode_utf8_lossy();

    // A URI has a slash before a drive letter, as in `/C:/work`, and a path has none.
    let has_drive = cfg!(windows) && matches!(decoded.as_bytes(), [b'/', _, b':', ..]);
    let path = if has_drive { &decoded[1..] } else { &decoded };
    normalize(Path::new(path))
}

/// Returns the `file:` URI of an absolute path.
pub(super) fn from_path(path: &Path) -> String {
    let text = path
        .to_string_lossy()
        .replace(std::path::MAIN_SEPARATOR, "/");
    let encoded = utf8_percent_encode(text.trim_start_matches('/'), ESCAPED_IN_PATH);
    format!("file:///{encoded}")
}

/// Removes `.` and `..` from a path, which gives the name that an editor has for the file.
pub(super) fn normalize(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if normal.file_name().is_some() => {
                normal.pop();
            }
            _ => normal.push(component),
        }
    }
    normal
}
