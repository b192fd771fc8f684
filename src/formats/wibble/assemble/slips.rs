//! Correcting instructions that are written as on other machines.

use super::Assembler;
use crate::asm::{Context, Correction, Slip};
use crate::debug_info::{FunctionId, ItemKind};
use crate::formats::wibble::host::Native;
use crate::formats::wibble::isa::{Opcode, TABLE};
use crate::syntax::{Expr, Value};

impl Assembler {
    pub(super) fn correct_slip(&self, slip: &Slip, cx: &mut Context) -> Option<Correction> {
        let correction = self.find_correction(TABLE[slip.row].opcode, &slip.operands, cx)?;

        // An `if` guards one instruction, so it would guard only the first of several.
        let previous = cx.body.previous_statement();
        let is_guarded = previous.is_some_and(|previous| previous.opcode == Opcode::If as u8);
        if is_guarded && !correction.is_one_line() {
            return Some(correction.into_outline());
        }
        Some(correction)
    }

    fn find_correction(
        &self,
        opcode: Opcode,
        operands: &[Expr],
        cx: &mut Context,
    ) -> Option<Correction> {
        let (&first, rest) = operands.split_first()?;
        let text = first.text();
        let is_symbol = cx.symbol_name(first).is_some();

        match (opcode, rest) {
            (Opcode::Call | Opcode::Calln, [] | [_]) if is_symbol => {
                self.correct_call(first, rest.first().copied(), cx)
            }
            (Opcode::If, []) if is_symbol => Some(match self.read_variable(first, cx) {
                Some(load) => {
                    let reason = "`if` takes its test from the stack";
                    Correction::new(reason, [load, "if".to_owned()])
                }
                None => {
                    let reason = "`if` only decides whether the next instruction runs";
                    Correction::new(reason, ["if".to_owned(), format!("jump {text}")])
                }
            }),
            (Opcode::Ret | Opcode::Retn, []) if is_symbol => {
                let load = self.read_variable(first, cx)?;
                let reason = "results are returned from the stack, by their count";
                Some(Correction::new(reason, [load, "retn 1".to_owned()]))
            }
            (Opcode::Ld, []) if is_symbol && self.dialect().is_mwrt => {
                Some(match self.read_variable(first, cx) {
                    Some(load) => Correction::new("this is a variable", [load]),
                    None => {
                        let reason = "a function or a constant is an address";
                        Correction::new(reason, [format!("ldc {text}")])
                    }
                })
            }
            _ if is_symbol => None,
            _ => match cx.value(first).ok()? {
                Value::Str(_) if matches!(opcode, Opcode::Ld | Opcode::Ldk) => {
                    let reason = "a string is an entry of the pool";
                    Some(Correction::new(reason, [format!("ldc {text}")]))
                }
                Value::Int(_) => correct_stack_form(opcode, operands),
                _ => None,
            },
        }
    }

    /// Returns the line that pushes `operand`, if that is a local, or a global defined above.
    fn read_variable(&self, operand: Expr, cx: &Context) -> Option<String> {
        let name = operand.name()?;
        let loader = if self.frame.has_name(&name) {
            Opcode::Ldl
        } else {
            cx.symbols.definition(ItemKind::Global, &name)?;
            Opcode::Ldg
        };
        Some(format!("{} {}", loader.mnemonic(), operand.text()))
    }

    /// Corrects `call f`, or `call f, 2` with a count of arguments.
    fn correct_call(
        &self,
        callee: Expr,
        count: Option<Expr>,
        cx: &mut Context,
    ) -> Option<Correction> {
        let name = callee.name()?;
        let text = callee.text();
        let is_native = Native::ALL
            .iter()
            .any(|native| *native.name().as_bytes() == *name);
        if is_native && !self.dialect().is_mwrt {
            return Some(Correction::new(
                "this is a native function",
                [format!("sys {text}")],
            ));
        }

        let load = self.read_variable(callee, cx).unwrap_or_else(|| {
            let loader = self.dialect().function_loader();
            format!("{} {text}", loader.mnemonic())
        });

        // A name after the function is an argument, which the author must push first.
        let count = match count {
            Some(count) => cx.symbol_name(count).is_none().then(|| count.text()),
            None => known_count(&name, cx),
        };
        let reason = "a call takes its function from the stack, above the arguments";
        Some(match count {
            Some(count) => Correction::new(reason, [load, format!("calln {count}")]),
            None => Correction::new(reason, [load, "calln COUNT".to_owned()]).into_outline(),
        })
    }
}

/// Returns how many arguments a function takes, if it is defined above and says so.
fn known_count(function: &[u8], cx: &Context) -> Option<String> {
    let definition = cx.symbols.definition(ItemKind::Name, function)?;
    let count = cx
        .debug
        .function(FunctionId(definition.index))?
        .argument_count?;
    Some(count.to_string())
}

/// Corrects an instruction that takes its numbers from the stack, and was given them as operands.
fn correct_stack_form(opcode: Opcode, operands: &[Expr]) -> Option<Correction> {
    let line = match (opcode, operands) {
        (Opcode::Call, [count]) => format!("calln {}", count.text()),
        (Opcode::Ret, [count]) => format!("retn {}", count.text()),
        (Opcode::Lds, [slot]) => format!("ldsn {}", slot.text()),
        (Opcode::Sts, [slot]) => format!("stsn {}", slot.text()),
        (Opcode::New, [slots]) => format!("newnn {}, 0", slots.text()),
        (Opcode::New, [slots, count]) => format!("newnn {}, {}", slots.text(), count.text()),
        _ => return None,
    };
    let reason = format!("`{}` takes its numbers from the stack", opcode.mnemonic());
    Some(Correction::new(reason, [line]))
}
