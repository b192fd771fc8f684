//! `--portable`: what the older mwrt would run differently, or not at all.

use std::fmt::Display;

use crate::collections::HashMap;
use crate::debug_info::ItemKind;
use crate::diagnostic::{Code, DiagnosticSink, RawDiagnostic, plural};
use crate::formats::wibble::decoded::{Decoded, Node};
use crate::formats::wibble::isa::{Binary, Op};
use crate::formats::wibble::module::{CodeObject, MWRT_BLOCK_BYTES, MWRT_FRAME_LIMIT};

fn refuse(what: impl Display, why: impl Display, help: &str) -> RawDiagnostic {
    RawDiagnostic::new(
        Code::Unsupported,
        format!("{what} is not portable: the older mwrt {why}"),
    )
    .help(help)
}

pub(super) fn check_portable(function: CodeObject, code: &Decoded, sink: &mut DiagnosticSink) {
    for (count, what) in [
        (function.locals, "local count"),
        (function.max_stack, "stack size"),
    ] {
        if count > MWRT_FRAME_LIMIT {
            let why = format!("allows at most {MWRT_FRAME_LIMIT}");
            let error = refuse(format!("a {what} of {count}"), why, "split the function");
            sink.push(error.at(ItemKind::Function.item(function.id.index())));
        }
    }
    let mut values = Values::default();
    for (index, node) in code.nodes.iter().enumerate() {
        if node.is_target {
            values = Values::default();
        }
        if let Some(error) = fault(node, &values, code) {
            sink.push(error.at(function.id.at(node.position as usize)));
        }
        values.follow(node);
        if index > 0 && code.nodes[index - 1].op == Op::If {
            values.forget_conditional(node);
        }
    }
}

fn fault(node: &Node, values: &Values, code: &Decoded) -> Option<RawDiagnostic> {
    let (operand, range) = (node.operand(), code.dialect.portable_range());
    if let Some(advice) = node.op.advice_for_mwrt() {
        return Some(refuse(
            format!("`{}`", node.op.row().mnemonic),
            "lacks it",
            advice,
        ));
    }
    let empty = || {
        refuse(
            "an object of 0 slots",
            "gives it no address of its own",
            "give it a slot",
        )
    };
    let block = MWRT_BLOCK_BYTES / code.dialect.word_bytes();
    Some(match (node.op, values.below_top(0)) {
        (Op::Binary, _) if operand == Binary::Ge as i64 => refuse(
            "`ge`",
            "reads it as `<=`",
            "write `binary lt` and then `unary not`",
        ),
        (Op::Call, _) => refuse(
            "`call`",
            "takes its two operands in the other order",
            "write `calln`",
        ),
        (Op::Newnn, _) if operand == 0 => empty(),
        (Op::New, _) if values.below_top(1) == Value::Number(0) => empty(),
        (Op::Size, Value::Object(slots)) if !slots.is_multiple_of(block) => refuse(
            format!("the `size` of an object of {}", plural(slots, "slot")),
            format!("rounds it up to a multiple of {block}"),
            "add slots up to that, or keep the size in a slot",
        ),
        _ if !range.contains(&operand) => refuse(
            operand,
            format!(
                "reads only immediates from {} to {}",
                range.start(),
                range.end()
            ),
            "compute it from smaller numbers",
        ),
        _ => return None,
    })
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Value {
    #[default]
    Unknown,
    Number(i64),
    /// A heap object with this many slots.
    Object(usize),
}

/// What straight-line code shows of the top of the stack, the locals and the globals.
#[derive(Default)]
struct Values {
    stack: Vec<Value>,
    locals: HashMap<i64, Value>,
    globals: HashMap<i64, Value>,
}

impl Values {
    fn below_top(&self, depth: usize) -> Value {
        self.stack
            .iter()
            .rev()
            .nth(depth)
            .copied()
            .unwrap_or_default()
    }

    fn follow(&mut self, node: &Node) {
        let (operand, top) = (node.operand(), self.below_top(0));
        let pushed = match (node.op, self.below_top(1)) {
            (Op::Ld, _) => Value::Number(operand),
            (Op::Dup, _) => top,
            (Op::Ldl, _) => self.locals.get(&operand).copied().unwrap_or_default(),
            (Op::Ldg, _) => self.globals.get(&operand).copied().unwrap_or_default(),
            (Op::Newn | Op::Newnn, _) => Value::Object(operand as usize),
            (Op::New, Value::Number(slots)) => Value::Object(slots as usize),
            _ => Value::Unknown,
        };
        match node.op {
            Op::Stl => _ = self.locals.insert(operand, top),
            Op::Stg => _ = self.globals.insert(operand, top),
            Op::Call | Op::Calln => (self.stack, self.globals) = Default::default(),
            Op::New | Op::Newn => self.stack.clear(),
            _ => {}
        }
        let (pops, pushes) = node.effect();
        self.stack
            .truncate(self.stack.len().saturating_sub(pops as usize));
        self.stack
            .extend(std::iter::repeat_n(pushed, pushes as usize));
    }

    /// After an instruction that an `if` may have skipped.
    fn forget_conditional(&mut self, node: &Node) {
        self.stack.clear();
        match node.op {
            Op::Stl => _ = self.locals.remove(&node.operand()),
            Op::Stg => _ = self.globals.remove(&node.operand()),
            _ => {}
        }
    }
}
