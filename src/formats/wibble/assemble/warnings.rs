//! Warnings for lines that assemble, but seldom do what their author meant.

use super::Assembler;
use crate::asm::{Context, FinishedFunction, bare_index, offer_raw_index};
use crate::debug_info::ItemKind;
use crate::diagnostic::{Code, RawDiagnostic};
use crate::formats::wibble::isa::{Opcode, Row};
use crate::link::SymbolId;
use crate::source::{Ident, MacroUse, Pos, SourceMap, Span};
use crate::syntax::Expr;

/// Warns of `ldc` with a plain number, which is an index and not the value.
#[cold]
pub(super) fn warn_of_bare_constant(number: Expr, cx: &mut Context) {
    let push = format!("ld {}", number.text());
    let help = format!(
        "to push the number, write {}",
        Ident::ticked(push.as_bytes())
    );

    let statement = cx.body.statement_start().into();
    let warning = bare_index(number, "a pool entry")
        .help(help)
        .fix_first_word(statement, "ldc", "ld");
    cx.sink().warn(offer_raw_index(warning, number));
}

impl Assembler {
    /// Checks what the statement before the call that is being assembled has pushed.
    #[inline]
    pub(super) fn check_callee(&mut self, cx: &mut Context) {
        // In `mwrt`, `ld` pushes the count of a call, and `ldc` its function.
        if self.dialect().is_mwrt {
            return;
        }
        let Some(previous) = cx.body.previous_statement() else {
            return;
        };
        if previous.start == self.last_raw_operand {
            return;
        }

        // The `ld` of a name has a relocation.
        if previous.opcode == Opcode::Ld as u8 && !previous.has_reloc {
            warn_of_bare_callee(previous.start, cx);
        }

        // Without `stack=`, the linker refuses such a call as it derives the stack size.
        if previous.opcode == Opcode::Ldc as u8
            && previous.has_reloc
            && self.frame.has_stated_stack()
            && let Some(symbol) = self.last_symbol
            && symbol != SymbolId::NONE
        {
            self.called_references.push((previous.start, symbol));
        }
    }

    /// Warns of each `ldc` before a call, unless its name is known to be no function. Only the end
    /// of the source tells that.
    pub(super) fn warn_of_called_references(&self, cx: &mut Context) {
        for &(load, symbol) in &self.called_references {
            let name = cx.symbols.name(symbol);
            let definition = cx.symbols.definition(ItemKind::Name, name);
            let entry = definition.and_then(|found| self.entries.get(found.index as usize));
            let may_be_function = entry.is_none_or(|entry| entry.kind.is_function());
            if !may_be_function {
                continue;
            }

            let message = "this reference is called, but it is no function";
            let warning = RawDiagnostic::new(Code::CalledReference, message)
                .at(Span::from(load))
                .label("`ldc` pushes a reference to an entry's bytes")
                .help("push a function with `ld`")
                .fix_first_word(load.into(), "ldc", "ld");
            cx.sink().warn(warning);
        }
    }
}

#[cold]
fn warn_of_bare_callee(load: Pos, cx: &mut Context) {
    let message = "this number is called as the index of a function";
    let warning = RawDiagnostic::new(Code::BareIndex, message)
        .at(Span::from(load))
        .help("push the function last, by its name; `ld #N` says that an index is meant");
    cx.sink().warn(warning);
}

/// Warns of each `if` that stands before a macro of several instructions.
pub(super) fn check_guarded_macros(function: &FinishedFunction, cx: &mut Context) {
    if !cx.sources().has_expansions() {
        return;
    }

    let opcode_at = |position: u32| {
        let byte = function.code.get(position as usize)?;
        Some(Row::of(*byte)?.opcode)
    };
    for lines in function.info.lines.windows(3) {
        let &[(position, test), (first_position, first), (_, second)] = lines else {
            continue;
        };
        if opcode_at(position) != Some(Opcode::If) {
            continue;
        }

        // After a jump or a return, the rest of the macro is what runs if the test fails.
        let is_two_way = opcode_at(first_position).is_some_and(Opcode::ends_flow);
        if !is_two_way && let Some(warning) = guarded_macro([test, first, second], cx.sources()) {
            cx.sink().warn(warning);
        }
    }
}

/// Returns the warning if the two statements after an `if` come from one macro, and it does not.
fn guarded_macro(statements: [Pos; 3], sources: &SourceMap) -> Option<RawDiagnostic> {
    let [test, first, second] = statements.map(Span::from);
    let of_first = sources.macro_uses(first);
    let outside = MacroUse::shared(&sources.macro_uses(test), &of_first);
    let together = MacroUse::shared(&of_first, &sources.macro_uses(second));
    if together <= outside {
        return None;
    }

    let guarded = of_first[outside];
    let name = Ident::ticked(guarded.name);
    let message = format!("this `if` guards only the first instruction of macro {name}");
    let warning = RawDiagnostic::new(Code::GuardedMacro, message)
        .at(test)
        .also(guarded.call, "this has several instructions")
        .help("jump over the macro: write `unary not`, `if`, then `jump` to a label after it");
    Some(warning)
}
