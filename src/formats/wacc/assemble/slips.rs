//! Correcting instructions that have a variable or a literal where WACC takes only a register.
//!
//! Most corrections need a register that holds nothing. Which that is can be told only at the end
//! of the function, so they are added to their errors then.

use super::Assembler;
use super::function::OpenFunction;
use crate::asm::{Context, Correction, Slip};
use crate::diagnostic::RawDiagnostic;
use crate::formats::wacc::isa::{Opcode, OperandKind, Row, TABLE};
use crate::source::Span;
use crate::syntax::{Expr, Form, Value};

/// What an operand is, as far as moving it to or from a register goes.
#[derive(Clone, Copy, PartialEq)]
enum Sort {
    Register,
    Variable,
    Argument,
    Integer,
    String,
    /// A name that is none of the above, such as that of a function.
    OtherName,
    Other,
}

impl Sort {
    /// The instruction that puts such an operand into a register.
    fn loader(self) -> Option<Opcode> {
        match self {
            Sort::Register => Some(Opcode::Mov),
            Sort::Variable => Some(Opcode::Ldvar),
            Sort::Argument => Some(Opcode::Ldarg),
            Sort::Integer => Some(Opcode::Const),
            Sort::String => Some(Opcode::Ldstr),
            Sort::OtherName | Sort::Other => None,
        }
    }

    /// The instruction that puts a register into such an operand, if that is a slot of the frame.
    fn storer(self) -> Option<Opcode> {
        match self {
            Sort::Variable => Some(Opcode::Stvar),
            Sort::Argument => Some(Opcode::Starg),
            _ => None,
        }
    }
}

struct Operand {
    text: String,
    sort: Sort,
}

/// A failed instruction that waits for the end of its function.
pub(super) struct PendingSlip {
    error: RawDiagnostic,
    statement: Span,
    row: &'static Row,
    operands: Vec<Operand>,
}

impl Assembler {
    pub(super) fn note_slip(&mut self, slip: &Slip, error: &RawDiagnostic, cx: &mut Context) {
        let function = &mut self.function;

        let mut operands = Vec::new();
        for &expr in &slip.operands {
            // The instruction failed before it had counted all its registers.
            if let Some(number) = expr.register() {
                function.register_count = function.register_count.max(number.saturating_add(1));
            }
            operands.push(Operand {
                text: expr.text(),
                sort: function.sort_of(expr, cx),
            });
        }

        function.slips.push(PendingSlip {
            error: error.clone(),
            statement: slip.statement,
            row: &TABLE[slip.row],
            operands,
        });
    }
}

impl OpenFunction {
    fn sort_of(&self, expr: Expr, cx: &mut Context) -> Sort {
        if expr.register().is_some() {
            return Sort::Register;
        }
        if let Some(name) = expr.name() {
            if self.variables.get(&name).is_some() {
                return Sort::Variable;
            }
            if self.arguments.get(&name).is_some() {
                return Sort::Argument;
            }
        }
        if cx.symbol_name(expr).is_some() {
            return Sort::OtherName;
        }
        if matches!(expr.form(), Form::Index(_)) {
            return Sort::Other;
        }

        match cx.value(expr) {
            Ok(Value::Int(_)) => Sort::Integer,
            Ok(Value::Str(_)) => Sort::String,
            _ => Sort::Other,
        }
    }

    /// Adds a correction to each error that has one. Call it once all registers are counted.
    pub(super) fn correct_slips(&mut self, cx: &mut Context) {
        for slip in std::mem::take(&mut self.slips) {
            let rewriter = SlipRewriter {
                next_spare: self.register_count,
                lines: Vec::new(),
            };
            if let Some(correction) = rewriter.correct(slip.row, &slip.operands) {
                let better = correction.add_to(slip.error, slip.statement);
                cx.sink().replace(better);
            }
        }
    }
}

/// Writes the lines that do what one failed instruction was meant to.
struct SlipRewriter {
    /// The first register that neither the function nor these lines use.
    next_spare: u32,
    lines: Vec<String>,
}

impl SlipRewriter {
    fn correct(mut self, row: &Row, operands: &[Operand]) -> Option<Correction> {
        const NEEDS_REGISTER: &str = "values are moved and computed in registers";

        let reason = match (row.opcode, operands) {
            (Opcode::Ret, []) => {
                let spare = self.take_spare();
                self.emit(Opcode::Ret, &[&spare]);
                "every function returns a register"
            }
            (Opcode::Call | Opcode::Vcall, [callee, ..]) if callee.sort == Sort::OtherName => {
                let result = Operand {
                    text: self.take_spare(),
                    sort: Sort::Register,
                };
                self.go_through_registers(row, std::iter::once(&result).chain(operands))?;
                "the register for the result comes first"
            }
            (Opcode::Stvar | Opcode::Starg, [slot, value]) if slot.sort.storer().is_some() => {
                self.copy(slot, value)?;
                "the register comes first"
            }
            (Opcode::Stvar | Opcode::Starg, [value, slot]) if slot.sort.storer().is_some() => {
                self.copy(slot, value)?;
                reason_for_slot(slot.sort, value.sort).unwrap_or(NEEDS_REGISTER)
            }
            (Opcode::Ldvar | Opcode::Ldarg, [to, slot]) if slot.sort.storer().is_some() => {
                self.copy(to, slot)?;
                reason_for_slot(slot.sort, to.sort).unwrap_or(NEEDS_REGISTER)
            }
            (Opcode::Ldvar | Opcode::Ldarg, [slot, to])
                if slot.sort.storer().is_some() && to.sort == Sort::Register =>
            {
                self.copy(to, slot)?;
                "the register comes first"
            }
            (Opcode::Add | Opcode::Sub | Opcode::Mul | Opcode::Div | Opcode::Mod, [to, other]) => {
                self.go_through_registers(row, [to, to, other].into_iter())?;
                "the result and both operands are named"
            }
            (Opcode::Mov | Opcode::Const | Opcode::Ldstr, [to, from]) => {
                // The instruction is the right one, so what is wrong is the value itself.
                if to.sort == Sort::Register && from.sort.loader() == Some(row.opcode) {
                    return None;
                }
                self.copy(to, from)?;
                match to.sort {
                    Sort::Register => "each kind of value has its own way into a register",
                    _ => "a variable or argument is set from a register",
                }
            }
            _ => {
                self.go_through_registers(row, operands.iter())?;
                if self.lines.len() == 1 {
                    return None;
                }
                NEEDS_REGISTER
            }
        };
        Some(Correction::new(reason, self.lines))
    }

    /// Writes the instruction with a spare register for each operand that should be a register.
    fn go_through_registers<'a>(
        &mut self,
        row: &Row,
        operands: impl Iterator<Item = &'a Operand>,
    ) -> Option<()> {
        let mut texts = Vec::new();
        let mut result = None;
        for (index, operand) in operands.enumerate() {
            let kind = match row.operands.get(index) {
                Some(expected) => expected.kind,
                None if row.opcode.is_call() => OperandKind::Source,
                None => return None,
            };
            texts.push(match kind {
                OperandKind::Source => self.in_register(operand)?,
                OperandKind::Dest if operand.sort != Sort::Register => {
                    let spare = self.take_spare();
                    result = Some((spare.clone(), operand));
                    spare
                }
                _ => operand.text.clone(),
            });
        }
        if texts.len() < row.operands.len() {
            return None;
        }

        self.lines
            .push(format!("{} {}", row.mnemonic, texts.join(", ")));
        if let Some((register, slot)) = result {
            self.emit(slot.sort.storer()?, &[&register, &slot.text]);
        }
        Some(())
    }

    fn copy(&mut self, to: &Operand, from: &Operand) -> Option<()> {
        if to.sort == Sort::Register {
            self.emit(from.sort.loader()?, &[&to.text, &from.text]);
        } else {
            let register = self.in_register(from)?;
            self.emit(to.sort.storer()?, &[&register, &to.text]);
        }
        Some(())
    }

    /// Returns a register that holds `operand`, which is loaded into a spare one if need be.
    fn in_register(&mut self, operand: &Operand) -> Option<String> {
        if operand.sort == Sort::Register {
            return Some(operand.text.clone());
        }
        let spare = self.take_spare();
        self.emit(operand.sort.loader()?, &[&spare, &operand.text]);
        Some(spare)
    }

    fn take_spare(&mut self) -> String {
        let spare = format!("r{}", self.next_spare);
        self.next_spare = self.next_spare.saturating_add(1);
        spare
    }

    fn emit(&mut self, opcode: Opcode, operands: &[&str]) {
        let mnemonic = opcode.row().mnemonic;
        self.lines
            .push(format!("{mnemonic} {}", operands.join(", ")));
    }
}

/// Returns why a load or store of `slot` failed, if its `other` operand is the register it must be.
fn reason_for_slot(slot: Sort, other: Sort) -> Option<&'static str> {
    match (slot, other) {
        (Sort::Variable, Sort::Register) => Some("this is a variable"),
        (Sort::Argument, Sort::Register) => Some("this is an argument"),
        _ => None,
    }
}
