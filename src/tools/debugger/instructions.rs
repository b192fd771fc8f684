//! Where instructions start, which for a bare binary only its decoder knows.

use std::cell::OnceCell;

use crate::binary::{Notes, Reader};
use crate::debug_info::FunctionId;
use crate::driver::Program;

pub(super) struct Instructions<'a> {
    program: &'a Program,
    /// Made by decoding again, which most sessions never need.
    decoded: OnceCell<(Notes, Vec<(usize, usize)>)>,
}

impl<'a> Instructions<'a> {
    pub(super) fn new(program: &'a Program) -> Self {
        Instructions {
            program,
            decoded: OnceCell::new(),
        }
    }

    fn decoded(&self) -> &(Notes, Vec<(usize, usize)>) {
        self.decoded.get_or_init(|| {
            let notes = Notes::detailed();
            let mut reader = Reader::new(self.program.bytes(), Some(&notes));
            // These bytes have verified, so they decode.
            let _ = self
                .program
                .target()
                .backend()
                .decode(&mut reader, &self.program.settings);
            let instructions = notes.instructions();
            (notes, instructions)
        })
    }

    /// Where a function's code is in the file.
    pub(super) fn offset(&self, function: FunctionId) -> Option<usize> {
        self.decoded().0.offset_of_code(function.at(0))
    }

    /// In order. Empty for code that the decoder takes for data.
    pub(super) fn positions(&self, function: FunctionId, size: usize) -> Vec<usize> {
        let (Some(offset), all) = (self.offset(function), &self.decoded().1) else {
            return Vec::new();
        };
        let own = all[all.partition_point(|&instruction| instruction < (offset, 0))..].iter();
        own.take_while(|&&instruction| instruction < (offset, size))
            .map(|&(_, at)| at)
            .collect()
    }
}
