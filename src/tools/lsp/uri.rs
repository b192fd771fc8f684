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
/// A URI that names no file on this machine, such as that of a new buffer, gives a relative path
/// that no file has.
pub(super) fn to_path(uri: &str) -> PathBuf {
    let Some(encoded) = local_path(uri) else {
        return utf8_percent_encode(uri, NON_ALPHANUMERIC)
            .to_string()
            .into();
    };
    let decoded = percent_decode_str(encoded).decode_utf8_lossy();

    // A URI has a slash before a drive letter, as in `/C:/work`, and a path has none.
    let has_drive = cfg!(windows) && matches!(decoded.as_bytes(), [b'/', _, b':', ..]);
    let path = if has_drive { &decoded[1..] } else { &decoded };
    normalize(Path::new(path))
}

/// Returns the path in a `file:` URI, still encoded, unless the URI names another host.
fn local_path(uri: &str) -> Option<&str> {
    let after_scheme = uri.strip_prefix("file:")?;
    let Some(host_and_path) = after_scheme.strip_prefix("//") else {
        return Some(after_scheme);
    };

    let (host, path) = host_and_path.split_at(host_and_path.find('/')?);
    let is_local = host.is_empty() || host.eq_ignore_ascii_case("localhost");
    is_local.then_some(path)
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_local_uri_gives_a_real_path() {
        for uri in ["file:/a.s", "file:///a.s", "file://LocalHost/a.s"] {
            assert_eq!(to_path(uri), Path::new("/a.s"), "{uri}");
        }
        let remote = to_path("file://localhostx/a.s");
        assert_eq!(remote, Path::new("file%3A%2F%2Flocalhostx%2Fa%2Es"));
    }
}
