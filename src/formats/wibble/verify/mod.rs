//! The verifier. It checks the code that literal calls lead to, and whatever a source defined as a
//! function. The VM uses the same [`Checker`] on code that only a computed call reaches.

mod depth;
mod operands;
mod portable;

use self::portable::check_portable;
use super::decoded::Decoded;
use super::isa::Row;
use super::module::{CodeObject, MAX_CODE_BYTES, Module};
use super::survey::Survey;
use crate::collections::IndexSet;
use crate::debug_info::{DebugInfo, FunctionId, ItemKind};
use crate::diagnostic::{Code, DiagnosticSink, RawDiagnostic, Result, plural};
use crate::formats::{Completeness, Verifier};

pub(super) fn verify(module: &Module, verifier: &mut Verifier) {
    let header = ItemKind::Header.item(0);
    let main = module.main_function().map(|main| main.id);
    match module.main {
        None if verifier.completeness > Completeness::Part => {
            let error = RawDiagnostic::new(Code::Entry, "the file has no function to start at");
            let help = "define `main`, name another with `.entry`, or make an object with `-c`";
            verifier.sink.push(error.at(header).help(help));
        }
        Some(number) if main.is_none() => {
            let fault = no_function(module, number.into(), verifier.debug);
            let message = format!("the program cannot start: {fault}");
            verifier
                .sink
                .push(RawDiagnostic::new(Code::Entry, message).at(header));
        }
        _ => {}
    }
    let mut checker = Checker::new(module, verifier.debug);
    let mut known: IndexSet<_> = module.roots().collect();
    let mut done = 0;
    while let Some(function) = known.get_index(done).and_then(|&id| module.function(id)) {
        let falls_off_end = checker.check(function, verifier.sink);
        if verifier.sink.is_full() || checker.survey.is_spent() && verifier.sink.failed() {
            return;
        }
        if verifier.settings.portable && !module.dialect.mwrt {
            check_portable(function, &checker.code, verifier.sink);
        }
        if falls_off_end && Some(function.id) != main && done < module.declared.len() {
            warn_of_end(function.id, verifier);
        }
        known.extend(checker.callees(function.id));
        done += 1;
    }
}

fn warn_of_end(function: FunctionId, verifier: &mut Verifier) {
    let item = ItemKind::Function.item(function.index());
    let message = format!(
        "{} can run past its last instruction, which ends the whole program",
        verifier.debug.describe(item)
    );
    let error = RawDiagnostic::new(Code::FallsOffEnd, message).at(item);
    verifier
        .sink
        .warn(error.help("to return, end it with `retn 0`"));
}

/// Why an operand names nothing in the pool.
fn no_entry(module: &Module, number: i128) -> String {
    let size = match module.dialect.mwrt {
        true => plural(module.pool_bytes(), "byte"),
        false => plural(module.entries.len(), "entry"),
    };
    format!("there is no constant {number}: the pool has {size}")
}

/// Why [`Module::code_object`] finds nothing.
fn no_function(module: &Module, number: i128, debug: &DebugInfo) -> String {
    if i64::try_from(number)
        .ok()
        .and_then(|number| module.entry(number))
        .is_none()
    {
        return no_entry(module, number);
    }
    let entry = debug.describe(ItemKind::Constant.item(number as usize));
    format!("{entry} is too short to be a function")
}

pub(super) struct Checker<'m> {
    pub survey: Survey<'m>,
    /// The function that was checked last.
    pub code: Decoded,
}

impl<'m> Checker<'m> {
    pub(super) fn new(module: &'m Module, debug: &'m DebugInfo) -> Self {
        Checker {
            survey: Survey::new(module, debug),
            code: Decoded::new(module.dialect),
        }
    }

    /// Whether one function is right, whatever the functions that it calls are.
    pub(super) fn passes(&mut self, function: CodeObject) -> bool {
        let mut sink = DiagnosticSink::default();
        self.check(function, &mut sink);
        !sink.failed()
    }

    /// The literal callees of the function that was checked last.
    pub(super) fn callees(&self, function: FunctionId) -> impl Iterator<Item = FunctionId> {
        self.survey.callees(function, &self.code)
    }

    /// Returns whether execution can run past the last instruction.
    fn check(&mut self, function: CodeObject, sink: &mut DiagnosticSink) -> bool {
        if let Err(error) = self.check_header(function) {
            self.code.load(&[]);
            sink.push(error.at(ItemKind::Function.item(function.id.index())));
            return false;
        }
        self.code.load(function.code);
        let mut is_sound = true;
        for (index, node) in self.code.nodes.iter().enumerate() {
            if let Err(error) = self.check_operands(function, index) {
                is_sound = false;
                sink.push(error.at(function.id.at(node.position as usize)));
                if sink.is_full() {
                    break;
                }
            }
        }
        if let Some(position) = self.code.fault {
            let error =
                RawDiagnostic::new(Code::Invalid, self.undecodable(function.code[position]));
            sink.push(error.at(function.id.at(position)));
            return false;
        }
        is_sound && self.check_depths(function, sink)
    }

    fn check_header(&mut self, function: CodeObject) -> Result<()> {
        let (dialect, debug) = (self.code.dialect, self.survey.debug);
        let name = || debug.describe(ItemKind::Function.item(function.id.index()));
        let limit = dialect.frame_limit();
        let (code, message) = if function.code.is_empty() && !dialect.mwrt {
            (Code::Invalid, format!("{} has no instructions", name()))
        } else if function.code.len() > MAX_CODE_BYTES {
            return Err(too_long(&name(), function.code.len()));
        } else if function.locals.max(function.max_stack) > limit {
            let CodeObject {
                locals, max_stack, ..
            } = function;
            let has = format!("{} has {locals} locals and a stack of {max_stack}", name());
            (
                Code::Limit,
                format!("{has}, but `mwrt` allows at most {limit} of each"),
            )
        } else if self.survey.summary(function).is_none() {
            let limit = "the limit is the pool's size plus 1 MiB of code";
            (
                Code::Limit,
                format!("functions share the same bytes too many times: {limit}"),
            )
        } else {
            return Ok(());
        };
        Err(RawDiagnostic::new(code, message))
    }

    fn undecodable(&self, opcode: u8) -> String {
        match Row::of(opcode) {
            None => format!("there is no instruction with the opcode {opcode:#04x}"),
            Some(row) if !self.code.dialect.has(row.op) => {
                format!("`mwrt` has no `{}` instruction", row.mnemonic)
            }
            Some(row) => {
                format!(
                    "an operand of this `{}` is cut short or passes 64 bits",
                    row.mnemonic
                )
            }
        }
    }
}

/// The error for a function with more code than the format allows.
pub(super) fn too_long(name: &str, bytes: usize) -> RawDiagnostic {
    let message = format!("{name} has {bytes} bytes of code, but the limit is {MAX_CODE_BYTES}");
    RawDiagnostic::new(Code::Limit, message)
}
