//! Translating calls and returns.
//!
//! A method that returns `None` has changed nothing, and leaves its instruction to the machine.

use super::ProgramPoint;
use super::block::{Continuation, Translator};
use crate::formats::wibble::vm::load::{LoadedFunction, LoadedInstruction};
use crate::formats::wibble::vm::op::{CallSite, Move, Op, OpId, Resume, Slot, Value};

impl Translator<'_, '_> {
    pub(super) fn select_call(
        &mut self,
        operand: Option<u8>,
        instruction: &LoadedInstruction,
    ) -> Option<Continuation> {
        // The function is on top, except that in `mwrt` a count on the stack lies above it.
        let is_count_on_top = operand.is_none() && self.out.dialect.is_mwrt;
        let function_depth = usize::from(is_count_on_top);
        let arguments = self.known_count(operand, 1 - function_depth)?;
        let above_arguments = if operand.is_some() { 1 } else { 2 };
        let first = self.start_of_values(arguments, above_arguments, instruction)?;

        // Code after the call can be translated only for a count of results that fits the stack.
        let callee = self.known_callee(function_depth, arguments);
        let has_room =
            |&count: &u8| usize::from(first) + usize::from(count) <= instruction.frame_size();
        let expected = callee.and_then(|callee| callee.results).filter(has_room);
        let results = expected.map_or(Resume::UNKNOWN_RESULTS, u16::from);

        let site = CallSite {
            first,
            arguments,
            results,
            call: self.at,
        };
        match callee {
            Some(callee) => self.emit_call(site, callee),
            None => self.emit_computed_call(site, function_depth),
        }

        let Some(count) = expected else {
            self.emit(Op::Unlinked);
            return Some(Continuation::Done);
        };
        self.replace_with_results(first.into(), count);
        Some(Continuation::Join(self.at.plus(1)))
    }

    #[rustfmt::skip]
    fn emit_call(&mut self, site: CallSite, callee: LoadedFunction) {
        // Only the machine would read the top value, and it finds that in the origin.
        let top_word = self.frame.len() - 1;
        self.write_where(|word, _| word < top_word);

        let locals = callee.locals;
        let to = OpId::PENDING;
        let op = match self.take_moves() {
            [Move::NONE, Move::NONE, last] => Op::Call1 { locals, moves: [last], site, to },
            [Move::NONE, first, last] => Op::Call2 { locals, moves: [first, last], site, to },
            moves => Op::Call3 { locals, moves, site, to },
        };
        self.emit_jump(op, ProgramPoint { at: callee.first, top: locals.into() });
    }

    fn emit_computed_call(&mut self, site: CallSite, function_depth: usize) {
        self.write_all();
        let function = (self.frame.len() - 1 - function_depth) as Slot;
        let moves = self.take_moves();
        let resume = OpId(self.out.next_op().0 + 1);
        self.emit(Op::CallValue {
            function,
            moves,
            site,
            resume,
        });
    }

    /// The function `depth` places below the top, if it is a constant that names a loaded function
    /// with room for the arguments.
    fn known_callee(&self, depth: usize, arguments: u8) -> Option<LoadedFunction> {
        let Value::Const(value) = self.peek(depth) else {
            return None;
        };
        self.code
            .find(value)
            .filter(|callee| callee.locals >= arguments)
    }

    pub(super) fn select_return(
        &mut self,
        operand: Option<u8>,
        instruction: &LoadedInstruction,
    ) -> Option<Continuation> {
        let count = self.known_count(operand, 0)?;
        let above_results = usize::from(operand.is_none());
        let first = self.start_of_values(count, above_results, instruction)?;

        // A single result on top can be returned from wherever it is.
        if operand == Some(1) {
            self.emit(match self.peek(0) {
                Value::Slot(a) => Op::ReturnOne { a },
                Value::Const(value) => Op::ReturnConst { value },
            });
            return Some(Continuation::Done);
        }

        self.write_where(|word, _| word >= first.into());
        self.emit(match count {
            1 => Op::ReturnOne { a: first },
            _ => Op::Return { first, count },
        });
        Some(Continuation::Done)
    }
}
