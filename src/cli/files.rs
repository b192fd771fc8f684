//! Finds and reads input files, and prints to standard output.

use std::fmt::Display;
use std::fs::{File, Metadata};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::{PoisonError, RwLock};

use walkdir::{DirEntry, WalkDir};

use super::descriptor::Descriptor;
use super::identity;
use super::terminal::Failure;
use crate::diagnostic::{Code, Diagnostics, RawDiagnostic, Result};
use crate::driver::Input;
use crate::link::Container;
use crate::syntax::MAX_SOURCE_BYTES;
use crate::threads;

/// Even for an empty file, the system takes about as long as this many bytes do to assemble.
const COST_OF_ACCESS: usize = 2 << 10;

/// Whether `path` stands for standard input or standard output.
pub(super) fn is_standard(path: &Path) -> bool {
    path == Path::new("-")
}

/// Refuses a list of inputs that names standard input twice.
pub(super) fn check_one_standard_input(paths: &[PathBuf]) -> Result<(), Failure> {
    if paths.iter().filter(|path| is_standard(path)).count() > 1 {
        return Err(Failure::usage("standard input can be read only once"));
    }
    Ok(())
}

/// Whether `path` has `extension`, in any letter case.
pub(super) fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension()
        .is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

/// Returns where `-g` puts the debug file of `binary`.
pub(super) fn debug_path(binary: &Path) -> PathBuf {
    let mut path = binary.as_os_str().to_owned();
    path.push(format!(".{}", Container::Debug.extension()));
    path.into()
}

/// Makes the error "cannot `verb` `path`: `reason`".
pub(super) fn io_error(verb: &str, path: &Path, reason: impl Display) -> RawDiagnostic {
    let message = format!("cannot {verb} `{}`: {reason}", path.display());
    RawDiagnostic::new(Code::Io, message)
}

/// Makes the error for a stream that has no path.
pub(super) fn write_error(what: &str, error: io::Error) -> RawDiagnostic {
    RawDiagnostic::new(Code::Io, format!("cannot write {what}: {error}"))
}

/// Reads all of `source`, but stops at the size limit, since a device or pipe may never end.
fn read_limited(source: impl Read, expected_size: u64) -> io::Result<Vec<u8>> {
    let too_large = || io::Error::other("a file may be at most 1 GiB");
    let limit = MAX_SOURCE_BYTES as u64;
    if expected_size > limit {
        return Err(too_large());
    }

    let mut bytes = Vec::with_capacity(expected_size as usize);
    source.take(limit + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > limit {
        return Err(too_large());
    }
    Ok(bytes)
}

/// Reads a file that is within the size limit. No output may overwrite it afterwards.
pub(super) fn read_bounded(path: &Path) -> io::Result<Vec<u8>> {
    with_descriptor(|| {
        let file = File::open(path)?;
        let metadata = file.metadata()?;
        identity::record_input(path, &metadata);
        read_limited(&file, metadata.len())
    })
}

/// Runs `access`, which opens a file and closes it again. If other threads have the last
/// descriptors, it waits for them and tries once more.
fn with_descriptor<T>(access: impl Fn() -> io::Result<T>) -> io::Result<T> {
    /// "Too many open files", which has this number on every Unix and no [`io::ErrorKind`].
    const EMFILE: i32 = 24;
    static IN_USE: RwLock<()> = RwLock::new(());

    let beside_others = IN_USE.read().unwrap_or_else(PoisonError::into_inner);
    match access() {
        Err(error) if error.raw_os_error() == Some(EMFILE) => drop(beside_others),
        outcome => return outcome,
    }

    let _alone = IN_USE.write().unwrap_or_else(PoisonError::into_inner);
    access()
}

/// Like [`read_bounded`], for a file that it is the command's job to replace.
pub(super) fn read_replaceable(path: &Path) -> io::Result<Vec<u8>> {
    let file = File::open(path)?;
    read_limited(&file, file.metadata()?.len())
}

/// Like [`read_bounded`], with an error that names the file.
pub(super) fn read(path: &Path) -> Result<Vec<u8>> {
    read_bounded(path).map_err(|error| io_error("read", path, error))
}

/// Returns the path as messages and objects show it: from the current folder, if it is inside.
fn shown_path(path: &Path) -> &Path {
    if path.is_absolute()
        && let Ok(current_folder) = std::env::current_dir()
        && let Ok(relative) = path.strip_prefix(current_folder)
    {
        return relative;
    }
    path
}

/// Reads a file, or standard input for `-`. A binary comes with its debug file.
pub(super) fn read_input(path: &Path) -> Result<Input> {
    if is_standard(path) {
        if let Ok(metadata) = Descriptor::STDIN.metadata() {
            identity::record_input(path, &metadata);
        }
        let bytes = read_limited(io::stdin(), 0).map_err(|error| io_error("read", path, error))?;
        return Ok(Input::new(Input::STDIN_NAME, bytes));
    }

    let input = Input::of_file(shown_path(path), read(path)?);
    if input.is_binary()
        && let Ok(debug_file) = read_bounded(&debug_path(path))
    {
        return Ok(input.with_debug_file(debug_file));
    }
    Ok(input)
}

/// Returns what `access` makes of each of `files`. Many of them are shared among the cores.
pub(super) fn map_files<Item: Sync, Output: Send>(
    files: &[Item],
    access: impl Fn(&Item) -> Output + Sync,
) -> Vec<Output> {
    let bytes = files.len().saturating_mul(COST_OF_ACCESS);
    threads::map(files, bytes, &mut (), |(), file| access(file))
}

/// Returns the size of an input, unless it is missing or is no regular file.
fn size_if_regular(path: &Path) -> Option<usize> {
    if is_standard(path) {
        return None;
    }
    let metadata = path.metadata().ok().filter(Metadata::is_file)?;
    usize::try_from(metadata.len()).ok()
}

/// Reads every input, and reports all that cannot be read.
pub(super) fn read_inputs(paths: &[PathBuf]) -> Result<Vec<Input>, Failure> {
    check_one_standard_input(paths)?;

    // Two paths may lead to one stream, and a stream's writer may be making the files after it. So
    // only the inputs before the first stream can be read in any order.
    let sizes = map_files(paths, |path| size_if_regular(path));
    let first_stream = sizes.iter().position(Option::is_none);
    let (independent, ordered) = paths.split_at(first_stream.unwrap_or(paths.len()));

    let costs = sizes
        .iter()
        .map_while(|&size| Some(size?.saturating_add(COST_OF_ACCESS)));
    let bytes = costs.fold(0, usize::saturating_add);
    let mut outcomes = threads::map(independent, bytes, &mut (), |(), path| read_input(path));
    outcomes.extend(ordered.iter().map(|path| read_input(path)));

    let mut inputs = Vec::new();
    let mut errors = Diagnostics::default();
    for input in outcomes {
        match input {
            Ok(input) => inputs.push(input),
            Err(error) => errors.append(error.into()),
        }
    }

    if !errors.is_empty() {
        return Err(errors.into());
    }
    Ok(inputs)
}

/// Returns the files that `paths` name. A folder gives the files below it that `is_wanted` accepts,
/// in order of name and without hidden ones.
pub(super) fn find_files(
    paths: &[PathBuf],
    is_wanted: impl Fn(&Path) -> bool,
) -> Result<Vec<PathBuf>> {
    let mut found = Vec::new();
    for path in paths {
        if !path.is_dir() {
            found.push(path.clone());
            continue;
        }

        let entries = WalkDir::new(path).sort_by_file_name().into_iter();
        for entry in entries.filter_entry(is_visible) {
            let entry = entry.map_err(|error| io_error("read", path, error))?;
            if is_wanted(entry.path()) && entry.path().is_file() {
                found.push(entry.into_path());
            }
        }
    }

    if found.is_empty() {
        let message = "found no source or binary in the folders given";
        return Err(RawDiagnostic::new(Code::Io, message));
    }
    Ok(found)
}

/// A folder that the user named is searched even if it is hidden.
fn is_visible(entry: &DirEntry) -> bool {
    entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
}

/// Writes text to standard output.
pub(super) fn print(bytes: &[u8]) -> Result<()> {
    print_to(io::stdout().lock(), bytes)
}

/// Like [`print`], through a wrapper of standard output.
pub(super) fn print_to(mut out: impl Write, bytes: &[u8]) -> Result<()> {
    check_printed(out.write_all(bytes).and_then(|()| out.flush()))
}

/// Judges a write to standard output. A reader that has gone away is no failure.
pub(super) fn check_printed(written: io::Result<()>) -> Result<()> {
    match written {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(io_error("write", Path::new("-"), error))
        }
        _ => Ok(()),
    }
}
