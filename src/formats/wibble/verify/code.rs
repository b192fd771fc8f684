//! The checks on one function, in order: its header, its instructions, and its stack.

use crate::debug_info::{DebugInfo, FunctionId};
use crate::diagnostic::{Code, DiagnosticSink, RawDiagnostic, Result};
use crate::formats::wibble::analysis::{CallAnalysis, DecodedCode};
use crate::formats::wibble::dialect::Dialect;
use crate::formats::wibble::isa::Row;
use crate::formats::wibble::module::{CodeObject, MAX_CODE_BYTES, Module};
use crate::threads;

/// Verifies the functions of one module, one at a time.
#[derive(Clone)]
pub(crate) struct FunctionVerifier<'m> {
    pub calls: CallAnalysis<'m>,
    /// The function that was verified last.
    pub code: DecodedCode,
}

impl<'m> FunctionVerifier<'m> {
    pub(crate) fn new(module: &'m Module, debug: &'m DebugInfo) -> Self {
        FunctionVerifier {
            calls: CallAnalysis::new(module, debug),
            code: DecodedCode::new(module.dialect),
        }
    }

    /// Returns what `check` makes of each function, on several cores if they are large.
    pub(crate) fn map<Output: Send>(
        &mut self,
        functions: &[CodeObject<'m>],
        check: impl Fn(&mut Self, CodeObject<'m>) -> Output + Sync,
    ) -> Vec<Output> {
        let bytes = functions.iter().map(|function| function.code.len()).sum();
        let bytes = self.calls.module.shareable(bytes);
        threads::map(functions, bytes, self, |this, &function| {
            check(this, function)
        })
    }

    /// Whether one function is right, whatever the functions that it calls are.
    pub(crate) fn accepts(&mut self, function: CodeObject) -> bool {
        let mut sink = DiagnosticSink::default();
        self.verify(function, &mut sink);
        !sink.failed()
    }

    /// The literal callees of `function`, which must be the one that was verified last.
    pub(crate) fn callees(&self, function: FunctionId) -> impl Iterator<Item = FunctionId> {
        self.calls.callees(function, &self.code)
    }

    /// Reports a function's errors, and returns whether it can run past its last instruction.
    pub(super) fn verify(&mut self, function: CodeObject, sink: &mut DiagnosticSink) -> bool {
        if let Err(error) = self.check_header(function) {
            // The callees of the function before must not pass for this one's.
            self.code.read(&[]);
            sink.push(error.at(function.item()));
            return false;
        }

        self.code.read(function.code);
        let mut are_operands_valid = true;
        for (index, instruction) in self.code.instructions.iter().enumerate() {
            if let Err(error) = self.check_operands(function, index) {
                let error = error.at(instruction.place_in(function.id));
                if error.code() == Code::ExtraArguments {
                    sink.warn(error);
                    continue;
                }

                are_operands_valid = false;
                sink.push(error);
                if sink.is_full() {
                    break;
                }
            }
        }

        if let Some(position) = self.code.first_bad_byte {
            let error = undecodable(function.code[position], self.code.dialect);
            sink.push(error.at(function.id.at(position)));
            return false;
        }

        // Depths follow from counts and jumps, so they mean nothing where those are wrong.
        if !are_operands_valid {
            return false;
        }
        self.check_depths(function, sink)
    }

    fn check_header(&mut self, function: CodeObject) -> Result<()> {
        let dialect = self.code.dialect;
        let name = || self.calls.debug.describe(function.item());

        if function.code.is_empty() && !dialect.is_mwrt {
            let message = format!("{} has no instructions", name());
            return Err(RawDiagnostic::new(Code::Invalid, message));
        }
        if function.code.len() > MAX_CODE_BYTES {
            return Err(code_too_long(&name(), function.code.len()));
        }

        if !function.frame_fits(dialect) {
            let message = format!(
                "{} has {} locals and a stack of {}, but `mwrt` allows at most {} of each",
                name(),
                function.locals,
                function.max_stack,
                dialect.frame_limit()
            );
            return Err(RawDiagnostic::new(Code::Limit, message));
        }

        let is_within_budget = self.calls.summary(function).is_some();
        if !is_within_budget {
            let message = "functions share the same bytes too many times: \
                           the limit is the pool's size plus 1 MiB of code";
            return Err(RawDiagnostic::new(Code::Limit, message));
        }
        Ok(())
    }
}

/// The error for a byte that starts no instruction. Here a known opcode can also fail by its
/// profile, or by an operand that is too long.
fn undecodable(opcode: u8, dialect: Dialect) -> RawDiagnostic {
    let message = match Row::of(opcode) {
        None => format!("there is no instruction with the opcode {opcode:#04x}"),
        Some(row) if !dialect.has(row.opcode) => {
            format!("`mwrt` has no `{}` instruction", row.mnemonic)
        }
        Some(row) => format!(
            "an operand of this `{}` is cut short or passes 64 bits",
            row.mnemonic
        ),
    };
    RawDiagnostic::new(Code::Invalid, message)
}

/// The error for a function with more code than the format allows.
pub(crate) fn code_too_long(name: &str, bytes: usize) -> RawDiagnostic {
    let message = format!("{name} has {bytes} bytes of code, but the limit is {MAX_CODE_BYTES}");
    RawDiagnostic::new(Code::Limit, message)
}
