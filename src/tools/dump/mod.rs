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
    /// Why reading stopped.
    fault: Option<RawDiagnostic>,
}

impl<'a> Dump<'a> {
    /// Decodes as much of `input` as can be. It is not verified.
    pub(crate) fn read(input: &'a Input, options: &Options) -> Self {
        let notes = Notes::detailed();
        let mut reader = Reader::new(&input.bytes, Some(&notes));
        let (format, read) = match (input.kind(options.target), options.target) {
            (InputKind::Binary(target), _) | (InputKind::Source, Some(target)) => {
                let decoded = target
                    .backend()
                    .decode(&mut reader, &options.settings(target));
                (Some(target.name()), decoded.map(drop))
            }
            (InputKind::Ours(container), _) => {
                let format = match container {
                    Container::Object => "object",
                    Container::Archive => "archive",
                    Container::Debug => "debug",
                };
                (Some(format), container.payload(&mut reader).map(drop))
            }
            (InputKind::Source, None) => {
                let message = "this is no binary, object or archive: its magic is unknown";
                let error = RawDiagnostic::new(Code::Malformed, message).at(Place::Byte(0));
                let help = "assemble a source first, or choose a format with `--target`";
                (None, Err(error.note(Target::listed()).help(help)))
            }
        };
        let rows = rows::arrange(notes.into_list(), input.bytes.len());
        Dump {
            input,
            format,
            rows,
            fault: read.err(),
        }
    }

    /// The error of a damaged file.
    pub(crate) fn into_fault(self) -> Option<RawDiagnostic> {
        self.fault.map(|error| error.in_file(&self.input.name))
    }

    fn fault_offset(&self) -> Option<usize> {
        match self.fault.as_ref()?.place()? {
            Place::Byte(offset) => Some(offset),
            _ => None,
        }
    }

    fn bytes(&self, row: &Row) -> &[u8] {
        &self.input.bytes[row.bytes.clone()]
    }
}

fn hex(byte: u8) -> [u8; 2] {
    [byte >> 4, byte & 0xf].map(|digit| b"0123456789abcdef"[usize::from(digit)])
}
