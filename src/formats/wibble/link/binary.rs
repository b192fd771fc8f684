//! A finished file as a unit: its marks are recovered from the code that is known to be code.

use crate::debug_info::DebugInfo;
use crate::formats::wibble::decoded::{Decoded, Node};
use crate::formats::wibble::isa::Op;
use crate::formats::wibble::module::{MAX_GLOBALS, Module};
use crate::formats::wibble::piece::{Content, Mark, Piece};
use crate::formats::wibble::reloc::Task;
use crate::formats::wibble::survey::Survey;

pub(super) struct Recovered {
    /// A mark's index or global is still the file's own.
    pub pieces: Vec<Piece>,
    pub globals: usize,
    pub has_computed_call: bool,
}

/// The valid global that an instruction uses.
fn global(node: &Node) -> Option<u8> {
    let number = u8::try_from(node.operand())
        .ok()
        .filter(|&n| usize::from(n) < MAX_GLOBALS);
    number.filter(|_| matches!(node.op, Op::Ldg | Op::Stg))
}

fn global_count(code: &Decoded) -> usize {
    code.nodes
        .iter()
        .filter_map(global)
        .max()
        .map_or(0, |highest| usize::from(highest) + 1)
}

pub(super) fn recover(module: Module) -> Recovered {
    let known = Survey::new(&module, &DebugInfo::default()).known_code();
    let mut code = Decoded::new(module.dialect);
    let mut marks = vec![None; module.entries.len()];
    let (mut globals, mut has_computed_call) = (0, false);
    for function in known.iter().filter_map(|&id| module.function(id)) {
        code.load(function.code);
        globals = globals.max(global_count(&code));
        has_computed_call |= code.has_computed_call();
        marks[function.id.index()] = Some(marks_of(&code));
    }
    if has_computed_call {
        for function in (0..module.entries.len()).filter_map(|n| module.code_object(n as i64)) {
            code.load(function.code);
            if code.fault.is_none() {
                globals = globals.max(global_count(&code));
            }
        }
    }
    let pieces = module
        .entries
        .into_iter()
        .zip(marks)
        .map(|(entry, marks)| Piece {
            task: if marks.is_some() {
                Task::Function
            } else {
                Task::Bytes
            },
            spacing: entry.length_width,
            bytes: entry.bytes,
            marks: marks.unwrap_or_default(),
        });
    Recovered {
        pieces: pieces.collect(),
        globals,
        has_computed_call,
    }
}

/// Padded operands are marked too, since code that changes is written in the shortest form.
fn marks_of(code: &Decoded) -> Vec<Mark> {
    let marks = code.nodes.iter().enumerate().filter_map(|(index, node)| {
        let is_index =
            matches!(node.op, Op::Ldc | Op::Ldk) || code.literal_callee(index + 1).is_some();
        let content = match (global(node), usize::try_from(node.operand())) {
            (Some(number), _) => Content::Global(number),
            (_, Ok(own)) if is_index => Content::Index(own),
            _ if node.target.is_some() => Content::Jump,
            _ if node.padded_widths() != [1, 1] => Content::Same,
            _ => return None,
        };
        Some(Mark {
            position: node.position,
            width: 1,
            content,
        })
    });
    marks.collect()
}
