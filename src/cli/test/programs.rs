//! Finding the programs that `test` and `roundtrip` check, and the files beside them.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use crate::cli::files::{self, has_extension};
use crate::collections::HashSet;
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::driver::Input;
use crate::formats::Target;
use crate::tools::runner::{LINK_EXTENSION, ListExpansion, Stream};

const SOURCE_EXTENSION: &str = "s";
const STDIN_EXTENSION: &str = "stdin";

pub(in crate::cli) struct FoundProgram {
    /// The file that the program goes by.
    pub path: PathBuf,
    /// Whether the user named it, rather than a folder that holds it.
    pub is_named: bool,
    /// What its `.link` file lists, in link order, if it has one.
    listed_inputs: Option<Result<ListExpansion>>,
}

/// Returns each program that `paths` name, once.
pub(in crate::cli) fn find(paths: &[PathBuf]) -> Result<Vec<FoundProgram>> {
    let named: HashSet<&PathBuf> = paths.iter().collect();
    let mut programs = Vec::new();
    for path in files::find_files(paths, may_be_program)? {
        let mut program = FoundProgram::at(&path);
        program.is_named = named.contains(&path);
        programs.push(program);
    }

    // In a folder, a file that some `.link` lists is no program by itself. A list that another
    // names still is one if something is expected of it.
    let mut parts = HashSet::default();
    for program in &programs {
        if let Some(Ok(listed)) = &program.listed_inputs {
            let inner_lists = listed.lists.iter().skip(1);
            parts.extend(inner_lists.chain(&listed.inputs).map(|part| identity(part)));
        }
    }
    let is_part = |path: &Path| parts.contains(&identity(path));
    programs.retain(|program| match program.listed_inputs {
        _ if program.is_named => true,
        None => !is_part(&program.path),
        Some(_) => {
            let list = program.path.with_extension(LINK_EXTENSION);
            !is_part(&list) || program.expected_files().any(|file| file.exists())
        }
    });

    // Two links to one binary may have different files beside them, so only the folder is resolved.
    let mut seen = HashSet::default();
    programs.retain(|FoundProgram { path, .. }| {
        let folder = Path::new(".").join(path.parent().unwrap_or(path));
        let file_name = path.file_name().map(ToOwned::to_owned);
        seen.insert((identity(&folder), file_name))
    });
    Ok(programs)
}

fn may_be_program(path: &Path) -> bool {
    has_extension(path, SOURCE_EXTENSION)
        || has_extension(path, LINK_EXTENSION)
        || Target::from_path(path).is_some()
}

/// Returns a path that is the same for every path to one file.
fn identity(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.to_owned())
}

/// Reads the inputs in `list`. If a source gives the program its name, it must be among them.
fn read_list(list: &Path, program: &Path) -> Result<ListExpansion> {
    let mut listed = ListExpansion::default();
    listed.add(list, &files::read_bounded)?;

    let own = identity(program);
    if program != list && !listed.inputs.iter().any(|input| identity(input) == own) {
        let message = format!("`{}` does not list `{}`", list.display(), program.display());
        return Err(RawDiagnostic::new(Code::Io, message).help("list every input, one a line"));
    }
    Ok(listed)
}

impl FoundProgram {
    /// Returns the program that a source, binary or `.link` file stands for.
    fn at(path: &Path) -> Self {
        // A source and a list of one name are one program, which goes by the source.
        let source = path.with_extension(SOURCE_EXTENSION);
        let list = if has_extension(path, LINK_EXTENSION) {
            path.to_owned()
        } else {
            path.with_extension(LINK_EXTENSION)
        };
        let path = if path == list && source.is_file() {
            &source
        } else {
            path
        };

        let has_list = path == list || (has_extension(path, SOURCE_EXTENSION) && list.is_file());
        FoundProgram {
            path: path.to_owned(),
            is_named: false,
            listed_inputs: has_list.then(|| read_list(&list, path)),
        }
    }

    pub(in crate::cli) fn is_binary(&self) -> bool {
        !has_extension(&self.path, SOURCE_EXTENSION) && !has_extension(&self.path, LINK_EXTENSION)
    }

    pub(in crate::cli) fn read_inputs(&self) -> Result<Vec<Input>> {
        let paths = match &self.listed_inputs {
            Some(listed) => listed.clone()?.inputs,
            None => vec![self.path.clone()],
        };
        paths.iter().map(|path| files::read_input(path)).collect()
    }

    /// Returns the inputs of the program and the files beside it, whether or not they exist.
    pub(in crate::cli) fn own_files(&self) -> Vec<PathBuf> {
        let extensions = [LINK_EXTENSION, STDIN_EXTENSION];
        let mut paths = vec![self.path.clone()];
        paths.extend(extensions.map(|extension| self.path.with_extension(extension)));
        paths.extend(self.expected_files());
        if let Some(Ok(listed)) = &self.listed_inputs {
            paths.extend_from_slice(&listed.inputs);
        }
        paths
    }

    fn expected_files(&self) -> impl Iterator<Item = PathBuf> {
        let streams = [Stream::Stdout, Stream::Exit, Stream::Stderr].into_iter();
        streams.map(|stream| self.path.with_extension(stream.extension()))
    }

    /// Reads what is expected of `stream`, if there is a file for it. `--bless` may replace that.
    pub(in crate::cli) fn read_expected(&self, stream: Stream) -> Result<Option<Vec<u8>>> {
        let path = self.path.with_extension(stream.extension());
        if_found(&path, files::read_replaceable(&path))
    }

    /// Reads the program's standard input, which is empty if it has no file for it.
    pub(in crate::cli) fn read_stdin(&self) -> Result<Vec<u8>> {
        let path = self.path.with_extension(STDIN_EXTENSION);
        Ok(if_found(&path, files::read_bounded(&path))?.unwrap_or_default())
    }
}

/// Judges the reading of a file that need not exist.
fn if_found(path: &Path, read: io::Result<Vec<u8>>) -> Result<Option<Vec<u8>>> {
    match read {
        Ok(content) => Ok(Some(content)),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        Err(error) => Err(files::io_error("read", path, error)),
    }
}
