//! Giving a user's own file a new text, while it keeps its owner and all its names.

use std::fs::{File, Metadata};
use std::io::{self, ErrorKind, Seek, Write};
use std::path::Path;

use tempfile::NamedTempFile;

use super::destination::{Destination, Route};
use super::replace::{folder_of, stage};
use crate::cli::files::{self, io_error};
use crate::cli::interrupt;
use crate::diagnostic::Result;

/// Changes the text of the input `path` from `old_text` to `new_text`. The new text of an input
/// that is no regular file goes to standard output.
pub(in crate::cli) fn rewrite(path: &Path, old_text: &[u8], new_text: &[u8]) -> Result<()> {
    let failure = |error: io::Error| io_error("write", path, error);
    let destination = Destination::of(path).map_err(failure)?;
    let Route::Replace(real_path) = &destination.route else {
        return files::print(new_text);
    };

    // A file that needs no change is left alone, and so keeps its time.
    if new_text == old_text {
        return Ok(());
    }

    // A rename needs no permission to write to the file, and the superuser needs none at all.
    let old = real_path.metadata().map_err(failure)?;
    if old.permissions().readonly() {
        return Err(io_error("write", path, "it is read-only"));
    }
    let mut file = File::options().write(true).open(path).map_err(failure)?;

    let _postponed = interrupt::postpone();
    match replace_unnoticed(real_path, &old, new_text) {
        Ok(()) => return Ok(()),
        Err(error) if is_lack_of_room(&error) => return Err(failure(error)),
        Err(_) => {}
    }

    // Only writing in place is left, so a copy holds the old text until the new one is whole.
    let copy = save_copy(real_path, old_text).map_err(failure)?;
    let Err(error) = overwrite(&mut file, new_text) else {
        return Ok(());
    };

    let mut error = failure(error);
    if overwrite(&mut file, old_text).is_err()
        && let Ok((_, kept)) = copy.keep()
    {
        error = error.note(format!("its text is kept in `{}`", kept.display()));
    }
    Err(error)
}

/// Replaces the file in one step, or fails if that would change its owner or part it from a link.
fn replace_unnoticed(real_path: &Path, old: &Metadata, text: &[u8]) -> io::Result<()> {
    #[cfg(unix)]
    use std::os::unix::fs::{MetadataExt, fchown};

    #[cfg(unix)]
    if old.nlink() > 1 {
        return Err(ErrorKind::TooManyLinks.into());
    }

    let staged = stage(real_path, Some(old), text)?;
    #[cfg(unix)]
    fchown(staged.as_file(), Some(old.uid()), Some(old.gid()))?;

    // A change of owner clears the set-user-ID and set-group-ID bits.
    staged.as_file().set_permissions(old.permissions())?;
    staged.persist(real_path)?;
    Ok(())
}

fn is_lack_of_room(error: &io::Error) -> bool {
    matches!(
        error.kind(),
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge
    )
}

/// Saves `text` beside `real_path`, or among the system's temporary files if that is not allowed.
fn save_copy(real_path: &Path, text: &[u8]) -> io::Result<NamedTempFile> {
    let mut copy = NamedTempFile::new_in(folder_of(real_path)).or_else(|_| NamedTempFile::new())?;
    overwrite(copy.as_file_mut(), text)?;
    Ok(copy)
}

/// Makes `text` the content of `file`, and waits until it is on the disk.
fn overwrite(file: &mut File, text: &[u8]) -> io::Result<()> {
    // The file is cut only afterwards, so that it keeps the room for its old text.
    file.rewind()?;
    file.write_all(text)?;
    file.set_len(text.len() as u64)?;
    file.sync_data()
}
