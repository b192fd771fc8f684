//! Checks on the structure of one function's code. They cover dead code too.

use super::{Rules, invalid};
use crate::debug_info::FunctionId;
use crate::diagnostic::{DiagnosticSink, RawDiagnostic, Result};
use crate::formats::esharp::isa::{Instruction, Opcode, Undecodable, instructions};
use crate::formats::esharp::module::Function;

pub(super) fn verify_code(
    rules: Rules,
    id: FunctionId,
    function: &Function,
    sink: &mut DiagnosticSink,
) {
    let mut has_return = false;
    let mut last_position = 0;
    for scanned in instructions(&function.code) {
        let place = id.at(scanned.position);
        let Some(instruction) = scanned.instruction else {
            // Nothing after this byte can be trusted to start an instruction.
            if let Err(reason) = Instruction::read(&function.code[scanned.position..]) {
                sink.push(undecodable(reason).at(place));
            }
            return;
        };

        if let Err(error) = check_operands(rules, instruction) {
            sink.push(error.at(place));
            if sink.is_full() {
                return;
            }
        }
        has_return |= instruction.opcode().is_return();
        last_position = scanned.position;
    }

    if !has_return && !function.is_declaration() {
        sink.push(missing_return(rules, function).at(id.at(last_position)));
    }
}

#[inline]
fn check_operands(rules: Rules, instruction: Instruction) -> Result<()> {
    match instruction.opcode() {
        Opcode::Ldc => rules.check_index(instruction.constant())?,
        Opcode::Call => {
            rules.check_name(instruction.constant())?;
        }
        _ => {
            for &ty in instruction.type_operands() {
                rules.check_value_type(ty)?;
            }
        }
    }
    Ok(())
}

fn undecodable(reason: Undecodable) -> RawDiagnostic {
    invalid(match reason {
        Undecodable::UnknownOpcode(opcode) => {
            format!("there is no instruction with opcode {opcode:#04x}")
        }
        Undecodable::CutShort(row) => format!("the code ends in the middle of `{}`", row.mnemonic),
        Undecodable::BadType(reason) => reason.message(),
    })
}

fn missing_return(rules: Rules, function: &Function) -> RawDiagnostic {
    let instruction = if function.returns_nothing() {
        Opcode::Ret.mnemonic().to_owned()
    } else {
        let result = rules.describer().ty(function.result.view());
        format!("{} {result}", Opcode::Vret.mnemonic())
    };
    invalid("the function ends without a return").help(format!("add `{instruction}` after this"))
}
