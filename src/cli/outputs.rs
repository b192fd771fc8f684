//! Writes a command's output files, whole or not at all.

use std::fs::{self, File, Metadata};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::files::{io_error, is_standard, print};
use crate::diagnostic::{Code, RawDiagnostic, Result};

/// How many symbolic links are followed to an output.
const MAX_LINKS: usize = 40;

/// Writes the only output of a command, which may replace any file.
pub(super) fn write_text(path: &Path, bytes: &[u8]) -> Result<()> {
    let mut outputs = Outputs::new([]);
    outputs.text(path, bytes)?;
    outputs.commit()
}

/// The files of one command. None replaces an old file until all have been written.
pub(super) struct Outputs<'a> {
    inputs: Vec<&'a Path>,
    staged: Vec<StagedFile>,
    /// Standard output, devices and FIFOs, which can only be written through.
    streams: Vec<(PathBuf, &'a [u8])>,
}

impl<'a> Outputs<'a> {
    /// Starts a set of outputs, none of which may overwrite one of `inputs`.
    pub(super) fn new(inputs: impl IntoIterator<Item = &'a PathBuf>) -> Self {
        let inputs = inputs
            .into_iter()
            .map(PathBuf::as_path)
            .filter(|path| !is_standard(path));
        Outputs {
            inputs: inputs.collect(),
            staged: Vec::new(),
            streams: Vec::new(),
        }
    }

    /// Adds an output that must not go to a terminal.
    pub(super) fn binary(&mut self, path: &Path, bytes: &'a [u8]) -> Result<()> {
        if is_terminal(path) {
            let error = RawDiagnostic::new(Code::Io, "a binary is not written to a terminal");
            return Err(error.help("name a file with `-o`, or redirect the output"));
        }
        self.text(path, bytes)
    }

    /// Adds an output that may go anywhere.
    pub(super) fn text(&mut self, path: &Path, bytes: &'a [u8]) -> Result<()> {
        let old = fs::metadata(path).ok();
        let is_special = |old: &Metadata| !old.is_file() && !old.is_dir();
        if is_standard(path) || old.as_ref().is_some_and(is_special) {
            self.streams.push((path.to_owned(), bytes));
            return Ok(());
        }

        if old.is_some() && self.is_input(path) {
            let error = io_error("write", path, "it is an input");
            return Err(error.help("name another file with `-o`"));
        }

        let staged =
            StagedFile::new(path, old, bytes).map_err(|error| io_error("write", path, error))?;
        let clashes = |other: &StagedFile| other.destination == staged.destination;
        if self.staged.iter().any(clashes) {
            return Err(io_error("write", path, "it is named for two outputs"));
        }
        self.staged.push(staged);
        Ok(())
    }

    fn is_input(&self, path: &Path) -> bool {
        // Comparing opens both files, which would block on an input that is a FIFO.
        self.inputs
            .iter()
            .filter(|input| input.is_file())
            .any(|input| same_file::is_same_file(input, path).unwrap_or(false))
    }

    /// Puts every output in place.
    pub(super) fn commit(self) -> Result<()> {
        // A stream can still fail, so the streams are written before any file is replaced.
        for (path, bytes) in self.streams {
            if is_standard(&path) {
                print(bytes)?;
            } else {
                open_stream(&path)
                    .and_then(|mut stream| stream.write_all(bytes))
                    .map_err(|error| io_error("write", &path, error))?;
            }
        }

        for StagedFile { file, destination } in self.staged {
            file.persist(&destination)
                .map_err(|failure| io_error("write", &destination, failure.error))?;
        }
        Ok(())
    }
}

/// A temporary file beside its destination, to which it can be renamed in one step.
struct StagedFile {
    file: NamedTempFile,
    destination: PathBuf,
}

impl StagedFile {
    /// Writes `bytes` for `path`. `old` describes what is there now.
    fn new(path: &Path, old: Option<Metadata>, bytes: &[u8]) -> io::Result<Self> {
        if old.as_ref().is_some_and(Metadata::is_dir) {
            return Err(io::ErrorKind::IsADirectory.into());
        }
        let destination = follow_links(path)?;
        let folder = destination.parent().unwrap_or(&destination);

        // Creating the file ourselves gives it the mode of a plain create, not a private one.
        let create = |name: &Path| File::options().write(true).create_new(true).open(name);
        let mut file = tempfile::Builder::new().make_in(folder, create)?;
        if let Some(old) = old {
            file.as_file().set_permissions(old.permissions())?;
        }

        file.as_file_mut().write_all(bytes)?;
        Ok(StagedFile { file, destination })
    }
}

/// Returns the file that `path` leads to, which need not exist. A rename onto `path` itself would
/// replace a symbolic link.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = std::path::absolute(path)?;
    for _ in 0..=MAX_LINKS {
        let Ok(link) = fs::read_link(&path) else {
            return Ok(path);
        };
        path.pop();
        path.push(link);
    }
    Err(io::Error::other("too many symbolic links"))
}

fn open_stream(path: &Path) -> io::Result<File> {
    File::options().write(true).open(path)
}

fn is_terminal(path: &Path) -> bool {
    if is_standard(path) {
        return io::stdout().is_terminal();
    }

    // Only a device is opened to ask, since closing a FIFO would end its reader's input.
    let is_device = fs::metadata(path).is_ok_and(|metadata| is_character_device(&metadata));
    is_device && open_stream(path).is_ok_and(|device| device.is_terminal())
}

#[cfg(unix)]
fn is_character_device(metadata: &Metadata) -> bool {
    use std::os::unix::fs::FileTypeExt;

    metadata.file_type().is_char_device()
}

#[cfg(not(unix))]
fn is_character_device(_metadata: &Metadata) -> bool {
    false
}
