//! Finding the programs that `test` and `roundtrip` check, and the files beside them.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use crate::cli::files;
use crate::collections::HashSet;
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::driver::Input;
use crate::tools::runner::{LINK_EXTENSION, listed_inputs};

pub(in crate::cli) struct Found {
    /// The file that the program goes by.
    pub path: PathBuf,
    /// Whether the user named it, rather than a folder that holds it.
    pub named: bool,
    /// In link order.
    inputs: Result<Vec<PathBuf>>,
}

fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension()
        .is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

/// The same for every path to one file.
fn identity(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.to_owned())
}

/// Each program once. In a folder, a file that some `.link` lists is no program by itself.
pub(in crate::cli) fn find(paths: &[PathBuf]) -> Result<Vec<Found>> {
    let wanted = |path: &Path| files::is_program(path) || has_extension(path, LINK_EXTENSION);
    let named: HashSet<_> = paths.iter().collect();
    let mut listed = HashSet::default();
    let mut found = Vec::new();
    for path in files::find_files(paths, wanted)? {
        let named = named.contains(&path);
        let (source, list) = (
            path.with_extension("s"),
            path.with_extension(LINK_EXTENSION),
        );
        let path = if path == list && source.is_file() {
            source
        } else {
            path
        };
        let linked = path == list || has_extension(&path, "s") && list.is_file();
        let inputs = if linked {
            read_list(&list, &path)
        } else {
            Ok(vec![path.clone()])
        };
        if linked {
            listed.extend(inputs.iter().flatten().map(|input| identity(input)));
        }
        found.push((
            linked,
            Found {
                path,
                named,
                inputs,
            },
        ));
    }
    // Two links to one binary may have different files beside them, so only the folder is resolved.
    let mut seen = HashSet::default();
    let mut is_new = |path: &Path| {
        let folder = Path::new(".").join(path.parent().unwrap_or(path));
        seen.insert((identity(&folder), path.file_name().map(ToOwned::to_owned)))
    };
    found.retain(|(linked, found)| {
        (*linked || found.named || !listed.contains(&identity(&found.path))) && is_new(&found.path)
    });
    Ok(found.into_iter().map(|(_, found)| found).collect())
}

fn read_list(list: &Path, program: &Path) -> Result<Vec<PathBuf>> {
    let content =
        files::read_bounded(list).map_err(|error| files::io_problem("read", list, error))?;
    let inputs = listed_inputs(list, content)?;
    let own = identity(program);
    if program != list && !inputs.iter().any(|input| identity(input) == own) {
        let message = format!("`{}` does not list `{}`", list.display(), program.display());
        return Err(RawDiagnostic::new(Code::Io, message).help("list every input, one a line"));
    }
    Ok(inputs)
}

impl Found {
    pub(in crate::cli) fn is_binary(&self) -> bool {
        !has_extension(&self.path, "s") && !has_extension(&self.path, LINK_EXTENSION)
    }

    pub(in crate::cli) fn read_inputs(&self) -> Result<Vec<Input>> {
        self.inputs
            .clone()?
            .iter()
            .map(|path| files::read_input(path))
            .collect()
    }

    /// The file `NAME.extension`, if there is one.
    pub(in crate::cli) fn read_beside(&self, extension: &str) -> Result<Option<Vec<u8>>> {
        let path = self.path.with_extension(extension);
        match files::read_bounded(&path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
            read => read
                .map(Some)
                .map_err(|error| files::io_problem("read", &path, error)),
        }
    }

    pub(in crate::cli) fn read_stdin(&self) -> Result<Vec<u8>> {
        self.read_beside("stdin").map(Option::unwrap_or_default)
    }
}
