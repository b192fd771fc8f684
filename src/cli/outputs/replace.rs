//! Replacing several files, all or none.

use std::borrow::Cow;
use std::fs::{self, File, Metadata};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::{NamedTempFile, TempPath};

use crate::cli::files::{io_error, map_files};
use crate::cli::interrupt;
use crate::diagnostic::{RawDiagnostic, Result};

/// The new content of a file, which need not exist yet.
pub(super) struct Replacement<'a> {
    /// The path as the user gave it.
    pub path: PathBuf,
    /// The same with no symbolic link in it, since a rename would replace the link.
    pub real_path: PathBuf,
    /// What is there now.
    pub old: Option<Metadata>,
    pub content: Cow<'a, [u8]>,
}

/// How to take back a replacement.
enum Undo {
    /// There was no file.
    Remove,
    /// The old file has this second name.
    Restore(TempPath),
    /// The old file is gone.
    Impossible,
}

/// Puts every file in place. If one fails, those before it are taken back.
pub(super) fn replace_all(files: &[Replacement]) -> Result<()> {
    if files.is_empty() {
        return Ok(());
    }
    let postponed = interrupt::postpone();
    replace_unless_interrupted(files, || postponed.is_interrupted())
}

/// Does the work of [`replace_all`]. An interrupt is heeded until the first file is replaced.
fn replace_unless_interrupted(
    files: &[Replacement],
    is_interrupted: impl Fn() -> bool,
) -> Result<()> {
    let mut staged: Vec<_> = files.iter().zip(stage_all(files)?).collect();
    if is_interrupted() {
        return Err(files[0].error(io::ErrorKind::Interrupted.into()));
    }

    // The main output is renamed last, so that make never finds it new beside an old depfile.
    let mut replaced: Vec<(&Replacement, Undo)> = Vec::new();
    while let Some((file, temporary)) = staged.pop() {
        let needs_undo = !staged.is_empty();
        match file.put_in_place(temporary, needs_undo) {
            Ok(undo) => replaced.push((file, undo)),
            Err(error) => {
                for (earlier, undo) in replaced {
                    earlier.take_back(undo);
                }
                return Err(file.error(error));
            }
        }
    }

    remove_old_files(replaced.into_iter().map(|(_, undo)| undo));
    Ok(())
}

/// Writes a temporary file for each of `files`, or leaves none.
fn stage_all(files: &[Replacement]) -> Result<Vec<TempPath>> {
    let together: Result<_> = map_files(files, Replacement::stage).into_iter().collect();

    // Threads compete for descriptors and for room, so a failure counts only if it comes again.
    together.or_else(|_| files.iter().map(Replacement::stage).collect())
}

/// Removes the second names that kept the old files. Freeing a file is slow, so all cores do it.
fn remove_old_files(undos: impl Iterator<Item = Undo>) {
    let mut second_names = Vec::new();
    for undo in undos {
        if let Undo::Restore(second_name) = undo
            && let Ok(path) = second_name.keep()
        {
            second_names.push(path);
        }
    }

    // The outputs are in place, so a failure here is none of the command's.
    map_files(&second_names, |path| fs::remove_file(path));
}

impl Replacement<'_> {
    fn error(&self, error: io::Error) -> RawDiagnostic {
        io_error("write", &self.path, error)
    }

    /// The file is closed at once, since there may be more than a process can have open.
    fn stage(&self) -> Result<TempPath> {
        match stage(&self.real_path, self.old.as_ref(), &self.content) {
            Ok(temporary) => Ok(temporary.into_temp_path()),
            Err(error) => Err(self.error(error)),
        }
    }

    /// Gives the `staged` file its real name, in one step.
    fn put_in_place(&self, staged: TempPath, mut needs_undo: bool) -> io::Result<Undo> {
        // An exchange leaves the old file under the temporary name, and so needs no link. Unlike a
        // rename over a file, it also does not make ext4 start writing to the disk at once.
        if self.real_path.is_file() {
            match exchange(&staged, &self.real_path).map_err(|error| error.kind()) {
                Ok(()) => return Ok(Undo::Restore(staged)),
                // The rename will fail too. In a folder such as `/tmp`, a link that was made to
                // another user's file could not be removed again.
                Err(io::ErrorKind::PermissionDenied) => needs_undo = false,
                Err(_) => {}
            }
        }

        let undo = if needs_undo {
            self.prepare_undo()
        } else {
            Undo::Impossible
        };
        staged.persist(&self.real_path)?;
        Ok(undo)
    }

    fn prepare_undo(&self) -> Undo {
        if self.old.is_none() {
            return Undo::Remove;
        }

        // Some file systems have no hard links, which is no reason not to write.
        let link = |name: &Path| fs::hard_link(&self.real_path, name);
        match tempfile::Builder::new().make_in(folder_of(&self.real_path), link) {
            Ok(second_name) => Undo::Restore(second_name.into_temp_path()),
            Err(_) => Undo::Impossible,
        }
    }

    /// A failure here is not reported, since the one that led to it is.
    fn take_back(&self, undo: Undo) {
        match undo {
            Undo::Remove => {
                let _ = fs::remove_file(&self.real_path);
            }
            Undo::Restore(second_name) => {
                let _ = second_name.persist(&self.real_path);
            }
            Undo::Impossible => {}
        }
    }
}

/// Makes two files change names. Not every file system can.
#[cfg(target_os = "linux")]
fn exchange(one: &Path, other: &Path) -> io::Result<()> {
    use rustix::fs::{CWD, RenameFlags, renameat_with};

    Ok(renameat_with(CWD, one, CWD, other, RenameFlags::EXCHANGE)?)
}

#[cfg(not(target_os = "linux"))]
fn exchange(_: &Path, _: &Path) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

/// Writes a temporary file beside `real_path`, to which it can be renamed in one step. It gets the
/// permissions of `old`, the file that is there now.
pub(super) fn stage(
    real_path: &Path,
    old: Option<&Metadata>,
    content: &[u8],
) -> io::Result<NamedTempFile> {
    // Creating the file ourselves gives it the mode of a plain create, not a private one.
    let create = |name: &Path| File::options().write(true).create_new(true).open(name);
    let mut file = tempfile::Builder::new().make_in(folder_of(real_path), create)?;
    if let Some(old) = old {
        file.as_file().set_permissions(old.permissions())?;
    }

    file.as_file_mut().write_all(content)?;
    Ok(file)
}

pub(super) fn folder_of(real_path: &Path) -> &Path {
    real_path.parent().unwrap_or(real_path)
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::replace_unless_interrupted;
    use crate::cli::outputs::Outputs;

    #[test]
    fn an_interrupt_while_files_are_staged_replaces_none() {
        let folder = tempfile::tempdir().unwrap();
        let path = |name: &str| folder.path().join(name);
        let count_files = || fs::read_dir(folder.path()).unwrap().count();
        fs::write(path("old"), "before").unwrap();

        let mut outputs = Outputs::default();
        for name in ["old", "new"] {
            outputs.text("-o", &path(name), b"after".to_vec()).unwrap();
        }
        let has_begun = || count_files() > 1;
        replace_unless_interrupted(&outputs.files, has_begun).unwrap_err();

        assert_eq!(fs::read_to_string(path("old")).unwrap(), "before");
        assert_eq!(count_files(), 1);
    }

    #[test]
    fn a_rename_that_fails_takes_back_the_others() {
        let folder = tempfile::tempdir().unwrap();
        let path = |name: &str| folder.path().join(name);
        fs::write(path("old"), "before").unwrap();

        let mut outputs = Outputs::default();
        for name in ["main", "old", "new"] {
            outputs.text("-o", &path(name), b"after".to_vec()).unwrap();
        }
        // No file can be renamed over a folder.
        fs::create_dir(path("main")).unwrap();
        let error = outputs.commit().unwrap_err();

        assert!(error.message().contains("main`"), "{}", error.message());
        assert_eq!(fs::read_to_string(path("old")).unwrap(), "before");
        assert!(!path("new").exists());
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
    }
}
