//! Reading inputs, and writing outputs whole or not at all.

use std::fs::{self, File};
use std::io::{self, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use tempfile::NamedTempFile;

use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::driver::{Input, InputKind};
use crate::link::Container;
use crate::syntax::MAX_SOURCE_BYTES;

/// How many symbolic links are followed to an output.
const MAX_LINKS: usize = 40;

pub(super) fn is_standard(path: &Path) -> bool {
    path == Path::new("-")
}

pub(super) fn io_problem(verb: &str, path: &Path, error: impl std::fmt::Display) -> RawDiagnostic {
    RawDiagnostic::new(
        Code::Io,
        format!("cannot {verb} `{}`: {error}", path.display()),
    )
}

/// Stops at the size limit, since a device or pipe may never end.
fn read_limited(source: impl Read, expected: u64) -> io::Result<Vec<u8>> {
    let too_large = || io::Error::other("a file may be at most 1 GiB");
    let limit = MAX_SOURCE_BYTES as u64;
    if expected > limit {
        return Err(too_large());
    }
    let mut bytes = Vec::with_capacity(expected as usize);
    if source.take(limit + 1).read_to_end(&mut bytes)? as u64 > limit {
        Err(too_large())
    } else {
        Ok(bytes)
    }
}

pub(super) fn read_bounded(path: &Path) -> io::Result<Vec<u8>> {
    let file = File::open(path)?;
    read_limited(&file, file.metadata()?.len())
}

/// The path as messages and objects show it: from the current folder, if it is inside.
fn shown_name(path: &Path) -> String {
    let here = path
        .is_absolute()
        .then(std::env::current_dir)
        .and_then(io::Result::ok);
    here.and_then(|here| path.strip_prefix(here).ok())
        .unwrap_or(path)
        .to_string_lossy()
        .into_owned()
}

/// Where `-g` puts the debug file of `binary`.
pub(super) fn debug_path(binary: &Path) -> PathBuf {
    let mut path = binary.as_os_str().to_owned();
    path.push(format!(".{}", Container::Debug.extension()));
    path.into()
}

/// Reads a file, or standard input for `-`. A binary comes with its debug file.
pub(super) fn read_input(path: &Path) -> Result<Input> {
    if is_standard(path) {
        let bytes =
            read_limited(io::stdin(), 0).map_err(|error| io_problem("read", path, error))?;
        return Ok(Input::new("<stdin>", bytes));
    }
    let mut input = Input::new(
        shown_name(path),
        read_bounded(path).map_err(|error| io_problem("read", path, error))?,
    );
    if matches!(input.kind(None), InputKind::Binary(_)) {
        input.debug_file = read_bounded(&debug_path(path)).ok().map(Arc::new);
    }
    Ok(input)
}

/// The files that `paths` name. A folder gives the files below it that `wanted` accepts, in order
/// of name and without hidden ones.
pub(super) fn find_files(
    paths: &[PathBuf],
    wanted: impl Fn(&Path) -> bool,
) -> Result<Vec<PathBuf>> {
    let mut found = Vec::new();
    for path in paths {
        if !path.is_dir() {
            found.push(path.clone());
            continue;
        }
        let visible = |entry: &walkdir::DirEntry| {
            entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
        };
        for entry in walkdir::WalkDir::new(path)
            .sort_by_file_name()
            .into_iter()
            .filter_entry(visible)
        {
            let file = entry
                .map_err(|error| io_problem("read", path, error))?
                .into_path();
            found.extend((wanted(&file) && file.is_file()).then_some(file));
        }
    }
    if found.is_empty() {
        return Err(RawDiagnostic::new(
            Code::Io,
            "found no source or binary in the folders given",
        ));
    }
    Ok(found)
}

/// Whether the extension is that of a source or of a target's binaries.
pub(super) fn is_program(path: &Path) -> bool {
    let extension = path
        .extension()
        .and_then(|extension| extension.to_str())
        .unwrap_or_default();
    extension.eq_ignore_ascii_case("s")
        || crate::formats::Target::from_extension(extension).is_some()
}

/// Writes text to standard output. A reader that has gone away is no failure.
pub(super) fn print(bytes: &[u8]) -> Result<()> {
    let mut out = io::stdout().lock();
    match out.write_all(bytes).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(io_problem("write", Path::new("-"), error))
        }
        _ => Ok(()),
    }
}

/// The files of one command. None replaces an old file until all have been written.
pub(super) struct Outputs<'a> {
    inputs: Vec<&'a Path>,
    staged: Vec<(NamedTempFile, PathBuf)>,
    /// Standard output, devices and FIFOs, which can only be written through.
    streams: Vec<(PathBuf, &'a [u8])>,
}

impl<'a> Outputs<'a> {
    /// No output may overwrite one of `inputs`.
    pub(super) fn new(inputs: impl IntoIterator<Item = &'a PathBuf>) -> Self {
        let inputs = inputs
            .into_iter()
            .map(PathBuf::as_path)
            .filter(|path| !is_standard(path))
            .collect();
        Outputs {
            inputs,
            staged: Vec::new(),
            streams: Vec::new(),
        }
    }

    pub(super) fn binary(&mut self, path: &Path, bytes: &'a [u8]) -> Result<()> {
        let is_device = fs::metadata(path).is_ok_and(|old| is_character_device(&old));
        let terminal = match is_standard(path) {
            true => io::stdout().is_terminal(),
            false => {
                is_device
                    && File::options()
                        .write(true)
                        .open(path)
                        .is_ok_and(|device| device.is_terminal())
            }
        };
        if terminal {
            return Err(
                RawDiagnostic::new(Code::Io, "a binary is not written to a terminal")
                    .help("name a file with `-o`, or redirect the output"),
            );
        }
        self.text(path, bytes)
    }

    pub(super) fn text(&mut self, path: &Path, bytes: &'a [u8]) -> Result<()> {
        let old = fs::metadata(path).ok();
        if is_standard(path)
            || old
                .as_ref()
                .is_some_and(|old| !old.is_file() && !old.is_dir())
        {
            self.streams.push((path.to_owned(), bytes));
            return Ok(());
        }
        let is_input = |input: &&Path| {
            input.is_file() && same_file::is_same_file(input, path).unwrap_or(false)
        };
        if old.is_some() && self.inputs.iter().any(is_input) {
            return Err(
                io_problem("write", path, "it is an input").help("name another file with `-o`")
            );
        }
        let staged = stage(path, old, bytes).map_err(|error| io_problem("write", path, error))?;
        if self.staged.iter().any(|(_, other)| *other == staged.1) {
            return Err(io_problem("write", path, "it is named for two outputs"));
        }
        self.staged.push(staged);
        Ok(())
    }

    pub(super) fn commit(self) -> Result<()> {
        for (path, bytes) in self.streams {
            if is_standard(&path) {
                print(bytes)?;
            } else {
                let opened = File::options().write(true).open(&path);
                opened
                    .and_then(|mut stream| stream.write_all(bytes))
                    .map_err(|error| io_problem("write", &path, error))?;
            }
        }
        for (file, path) in self.staged {
            file.persist(&path)
                .map_err(|error| io_problem("write", &path, error.error))?;
        }
        Ok(())
    }
}

/// Writes a temporary file beside the real destination, which it returns too.
fn stage(
    path: &Path,
    old: Option<fs::Metadata>,
    bytes: &[u8],
) -> io::Result<(NamedTempFile, PathBuf)> {
    if old.as_ref().is_some_and(fs::Metadata::is_dir) {
        return Err(io::ErrorKind::IsADirectory.into());
    }
    let mut path = std::path::absolute(path)?;
    for followed in 0.. {
        let Ok(link) = fs::read_link(&path) else {
            break;
        };
        if followed == MAX_LINKS {
            return Err(io::Error::other("too many symbolic links"));
        }
        path.pop();
        path.push(link);
    }
    // Creating the file ourselves gives it the mode of a plain create, not a private one.
    let create = |name: &Path| File::options().write(true).create_new(true).open(name);
    let mut file = tempfile::Builder::new().make_in(path.parent().unwrap_or(&path), create)?;
    if let Some(old) = old {
        file.as_file().set_permissions(old.permissions())?;
    }
    file.as_file_mut().write_all(bytes)?;
    Ok((file, path))
}

#[cfg(unix)]
fn is_character_device(metadata: &fs::Metadata) -> bool {
    std::os::unix::fs::FileTypeExt::is_char_device(&metadata.file_type())
}

#[cfg(not(unix))]
fn is_character_device(_metadata: &fs::Metadata) -> bool {
    false
}
