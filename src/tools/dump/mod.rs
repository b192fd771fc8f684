//! `dump`: every byte of a file, with what its decoder says about it.

mod json;
mod rows;
mod text;

use std::fmt;

pub use self::rows::DumpRow;
use crate::binary::{Notes, Reader};
use crate::diagnostic::{Code, Diagnostic, Diagnostics, Place, RawDiagnostic};
use crate::driver::{Input, InputKind, Options};
use crate::formats::Target;
use crate::link::Container;

/// Every byte of a file, with its meaning.
///
/// ```
/// use bcasm::{Dump, Input, Options};
///
/// let cut_short = Input::new("cut.waccc", *b"WACC_VM\0");
/// let dump = Dump::read(&cut_short, &Options::new());
/// assert_eq!(dump.rows()[0].range(), 0..8);
/// assert_eq!(dump.error().unwrap().offset(), Some(8));
/// ```
pub struct Dump {
    input: Input,
    /// A target's name or one of our own kinds of file; `None` if the magic is unknown.
    format: Option<&'static str>,
    rows: Vec<DumpRow>,
    /// Why reading stopped before the end, if it did.
    error: Option<RawDiagnostic>,
}

impl Dump {
    /// Decodes as much of a binary, object, archive or debug file as can be. It is not verified.
    pub fn read(input: &Input, options: &Options) -> Self {
        let _threads = options.threads.enter();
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
            input: input.clone(),
            format,
            rows: rows::arrange(notes.into_list(), input.bytes.len()),
            error,
        }
    }

    /// Its groups and fields, in the order of the file. Every byte is in some row that is no group.
    pub fn rows(&self) -> &[DumpRow] {
        &self.rows
    }

    /// Why reading stopped before the end, if the file is damaged.
    pub fn error(&self) -> Option<Diagnostic> {
        let error = self.error.clone()?.in_file(&self.input.name);
        Diagnostics::from(error).0.pop()
    }

    fn error_offset(&self) -> Option<usize> {
        match self.error.as_ref()?.place()? {
            Place::Byte(offset) => Some(offset),
            _ => None,
        }
    }

    fn bytes(&self, row: &DumpRow) -> &[u8] {
        &self.input.bytes[row.bytes.clone()]
    }
}

impl fmt::Debug for Dump {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(&self.rows).finish()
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
