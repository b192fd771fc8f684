//! Turning places in a module into byte offsets in its file, for errors that have no source line.

use std::cell::OnceCell;
use std::sync::Arc;

use crate::binary::{Notes, Reader};
use crate::diagnostic::Place;
use crate::formats::Target;
use crate::settings::Settings;

/// Finds the places of a module in its file. A module does not remember where its parts were, so
/// the file is decoded again with notes, but only once an offset is asked for.
pub(super) struct ByteOffsets {
    file: Arc<Vec<u8>>,
    settings: Settings,
    notes: OnceCell<Notes>,
}

impl ByteOffsets {
    pub(super) fn new(file: Arc<Vec<u8>>, settings: Settings) -> Self {
        ByteOffsets {
            file,
            settings,
            notes: OnceCell::new(),
        }
    }

    /// Returns the byte offset of an instruction or a table entry.
    pub(super) fn of(&self, place: Place) -> Option<usize> {
        let notes = self.notes.get_or_init(|| {
            let notes = Notes::default();
            decode_into(&notes, &self.file, &self.settings);
            notes
        });
        notes.offset_of(place)
    }
}

/// Decodes `file` only to fill `notes` with where everything lies in it.
pub(super) fn decode_into(notes: &Notes, file: &[u8], settings: &Settings) {
    let mut reader = Reader::new(file, Some(notes));

    // What was noted before an error is still right.
    let _ = Target::of(settings).backend().decode(&mut reader, settings);
}
