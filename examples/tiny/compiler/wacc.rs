//! WACC: variables are named slots, and an expression is worked out in registers.

use super::emit::{Assembly, BackEnd};
use super::tree::{Expression, Operator};

pub struct Wacc;

impl BackEnd for Wacc {
    fn target(&self) -> &'static str {
        "wacc"
    }

    fn begin_program(&self, out: &mut Assembly) {
        out.top(".target wacc");
    }

    fn begin_function(&self, out: &mut Assembly) {
        let function = out.function;
        out.top(format_args!(".func `{}`", function.name));
        out.declare(".arg", function.parameters());
        out.declare(".var", function.locals());
    }

    fn assign(&self, out: &mut Assembly, variable: &str, value: &Expression) {
        evaluate(out, value, 0);
        let kind = slot_kind(out, variable);
        out.line(format_args!("st{kind} r0, `{variable}`"));
    }

    fn print(&self, out: &mut Assembly, value: &Expression) {
        evaluate(out, value, 0);
        out.line("println_int r0");
    }

    fn give_back(&self, out: &mut Assembly, value: &Expression) {
        evaluate(out, value, 0);
        out.line(if out.function.is_main() {
            "exit r0"
        } else {
            "ret r0"
        });
    }

    fn jump(&self, out: &mut Assembly, label: &str) {
        out.line(format_args!("jmp {label}"));
    }

    fn jump_unless(&self, out: &mut Assembly, condition: &Expression, label: &str) {
        evaluate(out, condition, 0);
        out.line("not r0, r0");
        out.line(format_args!("jnz r0, {label}"));
    }
}

/// Returns the end of the mnemonics that load and store `variable`.
fn slot_kind(out: &Assembly, variable: &str) -> &'static str {
    let parameters = out.function.parameters();
    let is_parameter = parameters.iter().any(|name| name == variable);
    if is_parameter { "arg" } else { "var" }
}

/// Leaves the value in register `r`, and keeps those below it.
fn evaluate(out: &mut Assembly, expression: &Expression, r: usize) {
    match expression {
        Expression::Number(number) => out.line(format_args!("const r{r}, {number}")),
        Expression::Variable(name) => {
            out.line(format_args!("ld{} r{r}, `{name}`", slot_kind(out, name)));
        }
        Expression::Binary(at, operator, operands) => {
            evaluate(out, &operands[0], r);
            evaluate(out, &operands[1], r + 1);
            let mnemonic = mnemonic(*operator);
            out.at(*at)
                .line(format_args!("{mnemonic} r{r}, r{r}, r{}", r + 1));
        }
        Expression::Call(at, name, arguments) => {
            let mut passed = String::new();
            for (argument, register) in arguments.iter().zip(r..) {
                evaluate(out, argument, register);
                passed += &format!(", r{register}");
            }
            out.at(*at)
                .line(format_args!("call r{r}, `{name}`{passed}"));
        }
    }
}

fn mnemonic(operator: Operator) -> &'static str {
    match operator {
        Operator::Add => "add",
        Operator::Subtract => "sub",
        Operator::Multiply => "mul",
        Operator::Divide => "div",
        Operator::Remainder => "mod",
        Operator::Equal => "eq",
        Operator::NotEqual => "ne",
        Operator::Less => "lt",
        Operator::LessOrEqual => "le",
        Operator::Greater => "gt",
        Operator::GreaterOrEqual => "ge",
    }
}
