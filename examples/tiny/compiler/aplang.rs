//! APLang: variables are named registers, and an expression is worked out on the stack. Every
//! instruction says its type, and the verifier checks them.

use super::emit::{Assembly, BackEnd};
use super::tree::{Expression, Operator};

pub struct Aplang;

impl BackEnd for Aplang {
    fn target(&self) -> &'static str {
        "aplang"
    }

    fn begin_program(&self, out: &mut Assembly) {
        out.top(".target aplang");
    }

    fn begin_function(&self, out: &mut Assembly) {
        let function = out.function;
        let method = method(&function.name, function.parameter_count);
        out.top(format_args!(".method {method} -> i32"));
        out.declare(".arg", function.parameters());
        out.declare(".var", function.locals());
        // The verifier refuses a read of a register that may be unset.
        for local in function.locals() {
            out.line(format_args!("const `{local}`, 0"));
        }
    }

    fn assign(&self, out: &mut Assembly, variable: &str, value: &Expression) {
        evaluate(out, value);
        out.line(format_args!("store `{variable}`"));
    }

    /// It does not call `println`, which a tiny function of that name would replace.
    fn print(&self, out: &mut Assembly, value: &Expression) {
        evaluate(out, value);
        out.line("call print(i32)");
        out.line(r#"const "\n""#);
        out.line("call print(String)");
    }

    fn give_back(&self, out: &mut Assembly, value: &Expression) {
        evaluate(out, value);
        out.line("return");
    }

    fn jump(&self, out: &mut Assembly, label: &str) {
        out.line(format_args!("jump {label}"));
    }

    fn jump_unless(&self, out: &mut Assembly, condition: &Expression, label: &str) {
        evaluate(out, condition);
        out.line(format_args!("ifeq {label}"));
    }
}

/// Methods are overloaded, so the parameters are part of the name.
fn method(name: &str, parameters: usize) -> String {
    format!("`{name}`({})", vec!["i32"; parameters].join(", "))
}

/// Pushes the value.
fn evaluate(out: &mut Assembly, expression: &Expression) {
    match expression {
        Expression::Number(number) => out.line(format_args!("const {number}")),
        Expression::Variable(name) => out.line(format_args!("load `{name}`")),
        Expression::Binary(at, operator, operands) => {
            for operand in operands.iter() {
                evaluate(out, operand);
            }
            for line in instructions(*operator) {
                out.at(*at).line(line);
            }
        }
        Expression::Call(at, name, arguments) => {
            for argument in arguments {
                evaluate(out, argument);
            }
            out.at(*at)
                .line(format_args!("call {}", method(name, arguments.len())));
        }
    }
}

/// A comparison gives a byte, and only bytes can be tested for equality.
fn instructions(operator: Operator) -> &'static [&'static str] {
    const WIDEN: &str = "conv i8 -> i32";
    match operator {
        Operator::Add => &["add i32"],
        Operator::Subtract => &["sub i32"],
        Operator::Multiply => &["mul i32"],
        Operator::Divide => &["div i32"],
        Operator::Remainder => &["rem i32"],
        Operator::Equal => &["cmp i32", "const 0: u8", "eq u8", WIDEN],
        Operator::NotEqual => &["cmp i32", "const 0: u8", "ne u8", WIDEN],
        Operator::Less => &["lt i32", WIDEN],
        Operator::LessOrEqual => &["le i32", WIDEN],
        Operator::Greater => &["gt i32", WIDEN],
        Operator::GreaterOrEqual => &["ge i32", WIDEN],
    }
}
