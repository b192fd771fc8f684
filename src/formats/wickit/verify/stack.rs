//! Following the depth of the operand stack through one function.
//!
//! A callee may or may not return a value, so the depth is a range and not one number. A function
//! is refused only if no depth in the range would do, and the VM checks the rest as it runs.

use std::fmt;
use std::ops::Range;

use super::code::DecodedFunction;
use super::invalid;
use crate::analysis::Flow;
use crate::debug_info::{CodePlace, FunctionId};
use crate::diagnostic::{Code, RawDiagnostic, Result, plural};
use crate::formats::wickit::isa::{Opcode, Row, WHOLE_STACK};

/// The depths that the stack may have. There are at most two.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Depths {
    min: u32,
    max: u32,
}

impl Depths {
    /// The depths that both allow, if there are any.
    fn intersect(self, other: Depths) -> Option<Depths> {
        let min = self.min.max(other.min);
        let max = self.max.min(other.max);
        (min <= max).then_some(Depths { min, max })
    }
}

impl fmt::Display for Depths {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.min < self.max {
            write!(f, "{} or ", self.min)?;
        }
        f.write_str(&plural(self.max as usize, "value"))
    }
}

/// What is known between two instructions.
#[derive(Clone, Copy)]
struct State {
    depths: Depths,
    /// The number of the last call since the stack was empty. It often explains an error.
    last_call: Option<u32>,
}

impl State {
    const AT_ENTRY: State = State {
        depths: Depths { min: 0, max: 0 },
        last_call: None,
    };

    /// Returns the state after instruction `number`, or `None` if the stack is too shallow for it.
    #[inline]
    fn after(self, row: &Row, number: usize) -> Option<State> {
        let pops = u32::from(row.pops);
        let pushes = u32::from(row.pushes);
        if self.depths.max < pops {
            return None;
        }

        if row.opcode.is_call() {
            // A constructor always leaves its object.
            let min = u32::from(row.opcode == Opcode::InvokeCon);
            return Some(State {
                depths: Depths { min, max: 1 },
                last_call: Some(number as u32),
            });
        }

        // A depth that is too small for this instruction traps, so it does not go on.
        let depths = Depths {
            min: self.depths.min.max(pops) - pops + pushes,
            max: self.depths.max - pops + pushes,
        };
        let last_call = if depths.max == 0 {
            None
        } else {
            self.last_call
        };
        Some(State { depths, last_call })
    }
}

/// Returns the first error in the use of the stack, with its place.
pub(super) fn check_stack(function: FunctionId, decoded: &DecodedFunction) -> Result<()> {
    let mut checker = StackChecker {
        function,
        decoded,
        flow: Flow::new(decoded.leaders.len(), State::AT_ENTRY),
    };
    while let Some((block, state)) = checker.flow.next() {
        checker.check_block(block, state)?;
    }
    Ok(())
}

/// A block runs from one leader to the next, so a conditional jump can leave from its middle.
struct StackChecker<'a> {
    function: FunctionId,
    decoded: &'a DecodedFunction,
    flow: Flow<State>,
}

impl StackChecker<'_> {
    fn check_block(&mut self, block: usize, mut state: State) -> Result<()> {
        let numbers = self.instructions_of(block);
        let last = numbers.end - 1;

        for number in numbers {
            let instruction = self.decoded.instructions[number];
            state = match state.after(instruction.row, number) {
                Some(after) => after,
                None => return Err(self.underflow(number, state)),
            };

            if let Some(target) = instruction.target() {
                self.reach(self.block_at(target), number, state)?;
            }
            if instruction.opcode().ends_flow() {
                return Ok(());
            }
        }

        if block + 1 == self.decoded.leaders.len() {
            return Err(invalid("the function runs past its last instruction")
                .at(self.place(last))
                .help("end it with `return` or `vreturn`"));
        }
        self.reach(block + 1, last, state)
    }

    /// Brings `state` from instruction `from` to the start of `block`. Where paths meet, only the
    /// depths that all of them allow remain.
    fn reach(&mut self, block: usize, from: usize, state: State) -> Result<()> {
        let mut conflict = None;
        self.flow.reach(block, state, |known, incoming| {
            let Some(common) = known.depths.intersect(incoming.depths) else {
                conflict = Some(known.depths);
                return false;
            };
            let is_narrower = common != known.depths;
            known.depths = common;
            is_narrower
        });

        match conflict {
            Some(known) => Err(self.mismatch(block, from, state, known)),
            None => Ok(()),
        }
    }

    fn instructions_of(&self, block: usize) -> Range<usize> {
        let leaders = &self.decoded.leaders;
        let end = match leaders.get(block + 1) {
            Some(next) => next.number as usize,
            None => self.decoded.instructions.len(),
        };
        leaders[block].number as usize..end
    }

    fn block_at(&self, position: u32) -> usize {
        self.decoded
            .leaders
            .partition_point(|leader| leader.position < position)
    }

    fn place(&self, number: usize) -> CodePlace {
        self.function.at(self.decoded.position(number))
    }

    #[cold]
    fn underflow(&self, number: usize, state: State) -> RawDiagnostic {
        let row = self.decoded.instructions[number].row;
        let wanted = plural(row.pops.into(), "value");
        let message = format!(
            "`{}` needs {wanted}, but the stack has {}",
            row.mnemonic, state.depths
        );

        let error = RawDiagnostic::new(Code::Stack, message).at(self.place(number));
        self.point_at_last_call(error, state)
    }

    #[cold]
    fn mismatch(&self, block: usize, from: usize, state: State, known: Depths) -> RawDiagnostic {
        let message = format!(
            "the stack goes on from here with {}, but another path arrives with {known}",
            state.depths
        );
        let meeting = self.place(self.instructions_of(block).start);

        let error = RawDiagnostic::new(Code::Stack, message)
            .at(self.place(from))
            .also(meeting, "the paths meet here");
        self.point_at_last_call(error, state)
    }

    fn point_at_last_call(&self, error: RawDiagnostic, state: State) -> RawDiagnostic {
        let Some(call) = state.last_call else {
            return error;
        };
        error
            .also(self.place(call as usize), "this call takes the whole stack")
            .note(WHOLE_STACK)
    }
}
