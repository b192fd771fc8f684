//! Correcting instructions that are written as on other machines.

use super::Assembler;
use crate::asm::{Context, Correction, Slip};
use crate::formats::wickit::isa::{Opcode, TABLE};
use crate::formats::wickit::wording::wording;
use crate::ideas::{Role, Wording, translate};
use crate::syntax::{Expr, Value};

impl Assembler {
    pub(super) fn correct_slip(&mut self, slip: &Slip, cx: &mut Context) -> Option<Correction> {
        let [operand] = slip.operands[..] else {
            return None;
        };
        let text = operand.text();
        let is_name = cx.symbol_name(operand).is_some();

        match TABLE[slip.row].opcode {
            Opcode::Invoke if is_name => {
                let reason = "a call takes its function from the stack, below the arguments";
                let lines = [self.push_of(operand), "invoke".to_owned()];
                Some(Correction::new(reason, lines).into_outline())
            }
            Opcode::Invoke => {
                let reason = "a call takes the whole stack, so it needs no count";
                Some(Correction::new(reason, ["invoke".to_owned()]))
            }
            Opcode::New if is_name => {
                let reason = "a constructor runs on a new object, with its arguments above that";
                let lines = ["new".to_owned(), format!("invokecon {text}")];
                Some(Correction::new(reason, lines).into_outline())
            }
            Opcode::Return | Opcode::VReturn => {
                let reason = "a result is returned from the stack";
                Some(Correction::new(
                    reason,
                    [self.push_of(operand), "vreturn".to_owned()],
                ))
            }
            Opcode::Int if !is_name => match cx.value(operand).ok()? {
                Value::Int(_) => None,
                Value::Float(_) | Value::Str(_) => {
                    let reason = "other literals are constants";
                    Some(Correction::new(reason, [format!("const {text}")]))
                }
            },
            _ => None,
        }
    }

    /// Returns the instruction that pushes a local, a path or a literal.
    fn push_of(&mut self, operand: Expr) -> String {
        let is_local = operand
            .name()
            .is_some_and(|name| self.function().has_local(&name));
        if is_local {
            return format!("load {}", operand.text());
        }

        // `true`, `null` and the like have instructions of their own.
        let meanings = translate(operand.word().unwrap_or_default(), &[Role::Value], wording);
        match meanings.first().map(|advice| advice.wording) {
            Some(Wording::Word(instruction)) => instruction.to_owned(),
            _ => format!("const {}", operand.text()),
        }
    }
}
