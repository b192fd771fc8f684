//! A path that is equal to every other path of the same file.

use std::cmp::Ordering;
use std::ffi::OsStr;
use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::path::Path;
use std::sync::Arc;

use super::uri::normalize;

/// The absolute path of a file, which need not exist.
///
/// An editor and an `.include` may reach one file through different symbolic links. So paths are
/// compared with their links resolved, and dereference to the path as it was given.
#[derive(Clone)]
pub(super) struct FilePath {
    given: Arc<Path>,
    resolved: Arc<Path>,
}

impl FilePath {
    pub(super) fn new(path: &Path) -> Self {
        let absolute = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
        let resolved = resolve_links(&absolute);

        // An editor's paths have no `..`, but after a link `..` does not undo the step before it.
        let normal = normalize(&absolute);
        let is_same_file = normal == absolute || resolve_links(&normal) == resolved;
        let given = if is_same_file {
            normal.into()
        } else {
            resolved.clone()
        };
        FilePath { given, resolved }
    }

    pub(super) fn has_extension(&self, extension: &str) -> bool {
        self.extension().is_some_and(|own| own == extension)
    }

    /// Returns how many folders one must go up from this file's own to reach one that has `other`.
    pub(super) fn distance_to(&self, other: &FilePath) -> usize {
        let folders = self.resolved.ancestors().skip(1);
        folders
            .take_while(|folder| !other.resolved.starts_with(folder))
            .count()
    }

    fn identity(&self) -> &OsStr {
        self.resolved.as_os_str()
    }
}

/// Resolves the symbolic links in as much of an absolute path as exists.
fn resolve_links(path: &Path) -> Arc<Path> {
    for start in path.ancestors() {
        if let Ok(resolved) = start.canonicalize()
            && let Ok(rest) = path.strip_prefix(start)
        {
            return normalize(&resolved.join(rest)).into();
        }
    }
    normalize(path).into()
}

impl Deref for FilePath {
    type Target = Path;

    fn deref(&self) -> &Path {
        &self.given
    }
}

impl AsRef<Path> for FilePath {
    fn as_ref(&self) -> &Path {
        self
    }
}

impl PartialEq for FilePath {
    fn eq(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }
}

impl Eq for FilePath {}

impl PartialOrd for FilePath {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for FilePath {
    fn cmp(&self, other: &Self) -> Ordering {
        self.identity().cmp(other.identity())
    }
}

impl Hash for FilePath {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.identity().hash(state);
    }
}
