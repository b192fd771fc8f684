//! micro-wibble: variables are named locals, and an expression is worked out on the stack. The
//! assembler finds how deep that gets.

use super::emit::{Assembly, BackEnd};
use super::tree::{Expression, Operator};

pub struct Wibble;

impl BackEnd for Wibble {
    fn target(&self) -> &'static str {
        "wibble"
    }

    fn begin_program(&self, out: &mut Assembly) {
        out.top(".target wibble word_size=32");
    }

    fn begin_function(&self, out: &mut Assembly) {
        let function = out.function;
        out.top(format_args!(".func `{}`", function.name));
        out.declare(".arg", function.parameters());
        out.declare(".var", function.locals());
    }

    fn assign(&self, out: &mut Assembly, variable: &str, value: &Expression) {
        evaluate(out, value);
        out.line(format_args!("stl `{variable}`"));
    }

    fn print(&self, out: &mut Assembly, value: &Expression) {
        evaluate(out, value);
        out.line("sys io.write_int");
        out.line(r"ld '\n'");
        out.line("sys io.write_byte");
    }

    /// The VM would print what `main` returns, so `main` exits instead.
    fn give_back(&self, out: &mut Assembly, value: &Expression) {
        evaluate(out, value);
        out.line(if out.function.is_main() {
            "sys io.exit"
        } else {
            "retn 1"
        });
    }

    fn jump(&self, out: &mut Assembly, label: &str) {
        out.line(format_args!("jump {label}"));
    }

    /// `if` guards the one instruction after it.
    fn jump_unless(&self, out: &mut Assembly, condition: &Expression, label: &str) {
        evaluate(out, condition);
        out.line("unary not");
        out.line("if");
        self.jump(out, label);
    }
}

/// Pushes the value.
fn evaluate(out: &mut Assembly, expression: &Expression) {
    match expression {
        Expression::Number(number) => out.line(format_args!("ld {number}")),
        Expression::Variable(name) => out.line(format_args!("ldl `{name}`")),
        Expression::Binary(at, operator, operands) => {
            for operand in operands.iter() {
                evaluate(out, operand);
                // There is no `>`, no `<=` and no swap, but inverting both sides reverses order.
                if matches!(operator, Operator::Greater | Operator::LessOrEqual) {
                    out.line("unary inv");
                }
            }
            for line in instructions(*operator) {
                out.at(*at).line(line);
            }
        }
        Expression::Call(at, name, arguments) => {
            for argument in arguments {
                evaluate(out, argument);
            }
            out.at(*at).line(format_args!("ld `{name}`"));
            out.line(format_args!("calln {}", arguments.len()));
        }
    }
}

fn instructions(operator: Operator) -> &'static [&'static str] {
    match operator {
        Operator::Add => &["binary add"],
        Operator::Subtract => &["binary sub"],
        Operator::Multiply => &["binary mul"],
        Operator::Divide => &["binary div"],
        Operator::Remainder => &["binary mod"],
        Operator::Equal => &["binary eq"],
        Operator::NotEqual => &["binary eq", "unary not"],
        Operator::Less | Operator::Greater => &["binary lt"],
        Operator::GreaterOrEqual | Operator::LessOrEqual => &["binary ge"],
    }
}
