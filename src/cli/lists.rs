//! `NAME.link` lists among the inputs of a command.

use std::path::{Path, PathBuf};

use super::files;
use crate::diagnostic::Result;
use crate::tools::runner::ListExpansion;

/// Replaces each list in `paths` with the inputs that it names.
pub(super) fn expand(paths: &[PathBuf]) -> Result<ListExpansion> {
    let mut expansion = ListExpansion::default();
    for path in paths {
        let first_new = expansion.inputs.len();
        expansion.add(path, &files::read_bounded)?;

        // The user did not type these names, so an error must say where one comes from.
        for input in &expansion.inputs[first_new..] {
            if input != path
                && let Err(error) = input.metadata()
            {
                let note = format!("the list `{}` leads to it", path.display());
                return Err(files::io_error("read", input, error).note(note));
            }
        }
    }
    Ok(expansion)
}

/// Returns the inputs that `path` names, if it is a list.
pub(super) fn listed_in(path: &Path) -> Result<Option<Vec<PathBuf>>> {
    let ListExpansion { inputs, lists, .. } = expand(&[path.to_owned()])?;
    Ok((!lists.is_empty()).then_some(inputs))
}
