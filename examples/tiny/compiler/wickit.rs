//! Wickit: variables are named locals, and an expression is worked out on the stack. A call takes
//! the whole stack, so values that must outlast one wait in numbered locals after the named.

use std::ops::Range;

use super::emit::{Assembly, BackEnd};
use super::tree::{Expression, Operator};

pub struct Wickit;

impl BackEnd for Wickit {
    fn target(&self) -> &'static str {
        "wickit"
    }

    fn begin_program(&self, out: &mut Assembly) {
        out.top(".target wickit");
    }

    fn begin_function(&self, out: &mut Assembly) {
        let function = out.function;
        let types = vec!["Int"; function.parameter_count].join(", ");
        out.top(format_args!(".func `{}`({types}) -> Int", function.name));
        out.declare(".arg", function.parameters());
        out.declare(".var", function.locals());
        for local in function.locals() {
            self.assign(out, local, &Expression::Number(0));
        }
    }

    fn assign(&self, out: &mut Assembly, variable: &str, value: &Expression) {
        evaluate(out, value, first_spare(out));
        out.line(format_args!("store `{variable}`"));
    }

    fn print(&self, out: &mut Assembly, value: &Expression) {
        let spare = first_spare(out);
        evaluate(out, value, spare);
        out.line(format_args!("store {spare}"));
        invoke(out, "host.println", spare..spare + 1);
    }

    fn give_back(&self, out: &mut Assembly, value: &Expression) {
        evaluate(out, value, first_spare(out));
        out.line("vreturn");
    }

    fn jump(&self, out: &mut Assembly, label: &str) {
        out.line(format_args!("goto {label}"));
    }

    fn jump_unless(&self, out: &mut Assembly, condition: &Expression, label: &str) {
        evaluate(out, condition, first_spare(out));
        out.line("iconst 0");
        out.line("equ");
        out.line(format_args!("gotoif {label}"));
    }
}

fn first_spare(out: &Assembly) -> usize {
    out.function.variables.len()
}

fn has_call(expression: &Expression) -> bool {
    match expression {
        Expression::Number(_) | Expression::Variable(_) => false,
        Expression::Binary(_, _, operands) => operands.iter().any(has_call),
        Expression::Call(..) => true,
    }
}

/// Pushes the value, and may use the locals from `spare` up. If the expression has a call, the
/// stack must be empty.
fn evaluate(out: &mut Assembly, expression: &Expression, spare: usize) {
    match expression {
        Expression::Number(number) => out.line(format_args!("const {number}")),
        Expression::Variable(name) => out.line(format_args!("load `{name}`")),
        Expression::Binary(at, operator, operands) => {
            if has_call(&operands[1]) {
                // The call would take the left operand off the stack.
                let locals = set_aside(out, &operands[..], spare);
                load_all(out, locals);
            } else {
                for operand in operands.iter() {
                    evaluate(out, operand, spare);
                }
            }
            apply(out.at(*at), *operator);
        }
        Expression::Call(at, name, arguments) => {
            let locals = set_aside(out, arguments, spare);
            invoke(out.at(*at), &format!("`{name}`"), locals);
        }
    }
}

/// Stores the values in the locals from `spare` up, and returns those locals.
fn set_aside(out: &mut Assembly, values: &[Expression], spare: usize) -> Range<usize> {
    for (value, local) in values.iter().zip(spare..) {
        evaluate(out, value, local);
        out.line(format_args!("store {local}"));
    }
    spare..spare + values.len()
}

fn load_all(out: &mut Assembly, locals: Range<usize>) {
    for local in locals {
        out.line(format_args!("load {local}"));
    }
}

fn invoke(out: &mut Assembly, path: &str, arguments: Range<usize>) {
    out.line(format_args!("const {path}"));
    load_all(out, arguments);
    out.line("invoke");
}

fn apply(out: &mut Assembly, operator: Operator) {
    let comparison = match operator {
        Operator::Add => return out.line("add"),
        Operator::Subtract => return out.line("sub"),
        Operator::Multiply => return out.line("mul"),
        Operator::Divide => return out.line("div"),
        Operator::Remainder => return out.line("mod"),
        Operator::Equal => "equ",
        Operator::NotEqual => "neq",
        Operator::Less => "lst",
        Operator::LessOrEqual => "lte",
        Operator::Greater => "grt",
        Operator::GreaterOrEqual => "gte",
    };

    // Only a branch turns a `Bool` into a number.
    let yes = out.new_label("true");
    let end = out.new_label("end");
    out.line(comparison);
    out.line(format_args!("gotoif {yes}"));
    out.line("iconst 0");
    out.line(format_args!("goto {end}"));
    out.label(&yes);
    out.line("iconst 1");
    out.label(&end);
}
