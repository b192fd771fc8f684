//! Correcting instructions that have a literal where APLang takes a register.

use crate::asm::{Context, Correction, Slip};
use crate::formats::aplang::isa::{Mnemonic, TABLE};
use crate::syntax::Form;

pub(super) fn correct_slip(slip: &Slip, cx: &mut Context) -> Option<Correction> {
    let [operand] = slip.operands[..] else {
        return None;
    };
    let literal = match operand.form() {
        Form::Typed(literal, _) => literal,
        _ => operand,
    };
    if cx.symbol_name(literal).is_some() || cx.value(literal).is_err() {
        return None;
    }

    let push = format!("const {}", operand.text());
    match TABLE[slip.row].kind {
        Mnemonic::Load => Some(Correction::new("`load` pushes a register", [push])),
        Mnemonic::Return => {
            let reason = "a result is returned from the stack or a register";
            Some(Correction::new(reason, [push, "return".to_owned()]))
        }
        _ => None,
    }
}
