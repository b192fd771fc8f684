//! Where instructions start, which for a bare binary only its decoder knows.

use std::cell::OnceCell;

use crate::binary::{Notes, Reader};
use crate::debug_info::FunctionId;
use crate::driver::Program;

pub(super) struct Instructions<'a> {
    program: &'a Program,
    /// It is made by decoding the program again, which most sessions never need.
    decoded: OnceCell<Decoded>,
}

struct Decoded {
    notes: Notes,
    /// For each instruction, the offset of its function's code in the file and its position in that
    /// code. The pairs are sorted.
    starts: Vec<(usize, usize)>,
}

impl<'a> Instructions<'a> {
    pub(super) fn new(program: &'a Program) -> Self {
        Instructions {
            program,
            decoded: OnceCell::new(),
        }
    }

    fn decoded(&self) -> &Decoded {
        self.decoded.get_or_init(|| {
            let notes = Notes::detailed();
            let mut reader = Reader::new(self.program.bytes(), Some(&notes));
            let backend = self.program.target().backend();
            // These bytes have verified, so they decode.
            let _ = backend.decode(&mut reader, &self.program.settings);

            let starts = notes.instructions();
            Decoded { notes, starts }
        })
    }

    /// Returns where a function's code is in the file.
    pub(super) fn offset(&self, function: FunctionId) -> Option<usize> {
        self.decoded().notes.offset_of_code(function.at(0))
    }

    /// Returns the position of each instruction in a function of `size` bytes, in order. There are
    /// none in code that the decoder takes for data.
    pub(super) fn positions(&self, function: FunctionId, size: usize) -> Vec<usize> {
        let Some(offset) = self.offset(function) else {
            return Vec::new();
        };

        let starts = &self.decoded().starts;
        let first = starts.partition_point(|&start| start < (offset, 0));
        let end = starts.partition_point(|&start| start < (offset, size));
        let own = &starts[first..end];
        own.iter().map(|&(_, position)| position).collect()
    }
}
