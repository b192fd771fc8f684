//! `dump`: every byte of a file, with what its decoder says about it.

mod json;
mod rows;
mod text;

use self::rows::Row;
use crate::binary::{Notes, Reader};
use crate::diagnostic::{Code, Place, RawDiagnostic};
use crate::driver::{Input, InputKind, Options};
use crate::formats::Target;
use crate::link::Container;

pub(crate) struct Dump<'a> {
    input: &'a Input,
    /// A target's name or one of our own kinds of file; `None` if the magic is unknown.
    format: Option<&'static str>,
    rows: Vec<Row>,
    /// Why reading stopped before the end, if it did.
    error: Option<RawDiagnostic>,
}

impl<'a> Dump<'a> {
    /// Decodes as much of `input` as can be. It is not verified.
    pub(crate) fn read(input: &'a Input, options: &Options) -> Self {
        let notes = Notes::detailed();
        let mut reader = Reader::new(&input.bytes, Some(&notes));

        // A file whose magic is damaged looks like a source, but `--target` says how to read it.
        let (format, error) = match (input.kind(options.target), options.target) {
            (InputKind::Binary(target), _) | (InputKind::Source, Some(target)) => {
                options.targets_seen.add(target);
                let (settings, _) = input.binary_settings(target, options);
                let decoded = target.backend().decode(&mut reader, &settings);
                (Some(settings.target.name()), decoded.err())
            }
            (InputKind::Container(container), _) => {
                let payload = container.payload(&mut reader);
                (Some(container_name(container)), payload.err())
            }
            (InputKind::Source, None) => (None, Some(unknown_magic())),
        };

        Dump {
            input,
            format,
            rows: rows::arrange(notes.into_list(), input.bytes.len()),
            error,
        }
    }

    /// Returns the error of a damaged file.
    pub(crate) fn into_error(self) -> Option<RawDiagnostic> {
        self.error.map(|error| error.in_file(&self.input.name))
    }

    fn error_offset(&self) -> Option<usize> {
        match self.error.as_ref()?.place()? {
            Place::Byte(offset) => Some(offset),
            _ => None,
        }
    }

    fn bytes(&self, row: &Row) -> &[u8] {
        &self.input.bytes[row.bytes.clone()]
    }
}

fn container_name(container: Container) -> &'static str {
    match container {
        Container::Object => "object",
        Container::Archive => "archive",
        Container::Debug => "debug",
    }
}

fn unknown_magic() -> RawDiagnostic {
    let message = "this is no binary, object or archive: its magic is unknown";
    RawDiagnostic::new(Code::Malformed, message)
        .at(Place::Byte(0))
        .note(Target::listed())
        .help("assemble a source first, or choose a format with `--target`")
}

/// Returns the two digits of a byte, without the cost of `format!`.
fn hex(byte: u8) -> [u8; 2] {
    const DIGITS: &[u8; 16] = b"0123456789abcdef";
    [byte >> 4, byte & 0xf].map(|digit| DIGITS[usize::from(digit)])
}
