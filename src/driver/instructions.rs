//! Where instructions start, which for a bare binary only its decoder knows.

use std::cell::OnceCell;
use std::ops::Range;

use super::Program;
use crate::binary::{NotedInstruction, Notes};
use crate::debug_info::{CodePlace, FunctionId};

pub(crate) struct Instructions<'a> {
    program: &'a Program,
    /// It is made by decoding the program again, and so only once it is needed.
    decoded: OnceCell<Decoded>,
}

struct Decoded {
    notes: Notes,
    /// Every instruction of the file, sorted.
    all: Vec<NotedInstruction>,
}

impl<'a> Instructions<'a> {
    pub(crate) fn new(program: &'a Program) -> Self {
        Instructions {
            program,
            decoded: OnceCell::new(),
        }
    }

    fn decoded(&self) -> &Decoded {
        self.decoded.get_or_init(|| {
            let notes = Notes::detailed();
            self.program.decode_into(&notes);

            let all = notes.instructions();
            Decoded { notes, all }
        })
    }

    /// Returns where a function's code is in the file.
    pub(crate) fn offset(&self, function: FunctionId) -> Option<usize> {
        self.decoded().notes.offset_of_code(function.at(0))
    }

    /// Returns the instructions of a function of `size` bytes, in order. There are none in code
    /// that the decoder takes for data.
    pub(super) fn of_function(&self, function: FunctionId, size: usize) -> &[NotedInstruction] {
        self.between(function, 0..size)
    }

    /// Returns where each instruction of a function of `size` bytes starts.
    pub(crate) fn positions(&self, function: FunctionId, size: usize) -> Vec<usize> {
        let own = self.of_function(function, size);
        own.iter().map(|found| found.position).collect()
    }

    /// Returns the instruction that starts at `place`.
    pub(super) fn at(&self, place: CodePlace) -> Option<&NotedInstruction> {
        let position = place.position as usize;
        self.between(place.function, position..position + 1).first()
    }

    /// Returns the instructions of `function` that start within `positions`.
    fn between(&self, function: FunctionId, positions: Range<usize>) -> &[NotedInstruction] {
        let Some(offset) = self.offset(function) else {
            return &[];
        };

        let all = &self.decoded().all;
        let first_from = |position| {
            all.partition_point(|found| (found.code_offset, found.position) < (offset, position))
        };
        &all[first_from(positions.start)..first_from(positions.end)]
    }
}
