//! Correcting instructions that are written as on other machines.

use crate::asm::{Context, Correction, Slip};
use crate::formats::esharp::isa::{Opcode, TABLE};
use crate::formats::esharp::types::TypeFlags;

pub(super) fn correct_slip(slip: &Slip, cx: &mut Context) -> Option<Correction> {
    let [operand] = slip.operands[..] else {
        return None;
    };
    let text = operand.text();
    let is_type = operand.word().and_then(TypeFlags::from_word).is_some();
    let is_literal = cx.symbol_name(operand).is_none() && cx.value(operand).is_ok();

    match TABLE[slip.row].opcode {
        Opcode::Ret if is_type => {
            let reason = "`ret` returns nothing";
            Some(Correction::new(reason, [format!("vret {text}")]))
        }
        Opcode::Push if is_literal => {
            let reason = "`push` copies a local";
            Some(Correction::new(reason, [format!("ldc {text}")]))
        }
        _ => None,
    }
}
