//! Finding operands that are wider than the assembler would make them. A jump or an offset can be
//! so without padding, when only its own width puts its target out of reach of a shorter form.

use crate::debug_info::{DebugInfo, FunctionId};
use crate::formats::wibble::decoded::{Decoded, Node};
use crate::formats::wibble::isa::Op;
use crate::formats::wibble::module::Module;
use crate::formats::wibble::outline::{Outline, Shape};
use crate::formats::wibble::piece::{Content, Mark, Piece, place, reencode};
use crate::formats::wibble::reloc::Task;

/// Whether an instruction is a jump that is printed with a label.
pub(super) fn has_label(node: &Node, code: &[u8]) -> bool {
    node.target.is_some() || node.op == Op::Jump && node.operand() == code.len() as i64
}

/// A mark for each jump that has a label, with the width that it must state, or 1.
pub(super) fn jump_widths(decoded: &Decoded, code: &[u8]) -> Vec<Mark> {
    let jumps = || decoded.nodes.iter().filter(|node| has_label(node, code));
    let mark = |node: &Node| Mark {
        position: node.position,
        width: 1,
        content: Content::Jump,
    };
    let mut marks: Vec<_> = jumps().map(mark).collect();
    if jumps().any(|jump| jump.widths[0] > 1) {
        let natural = reencode(code, &marks, |_| (None, 1), decoded.dialect);
        let forms = natural.map(|natural| natural.forms).unwrap_or_default();
        for (index, (mark, jump)) in marks.iter_mut().zip(jumps()).enumerate() {
            if forms.get(index).map(|form| form + 1) != Some(jump.widths[0].into()) {
                mark.width = jump.widths[0];
            }
        }
    }
    marks
}

/// Whether the linker, given the usual overrides, puts each item of a flat pool where it is.
pub(super) fn offsets_follow(module: &Module, outline: &Outline, debug: &DebugInfo) -> bool {
    let mut code = Decoded::new(module.dialect);
    let pieces = outline.parts.iter().map(|part| {
        let function = module.function(FunctionId(part.number as u32));
        let function = function.filter(|_| part.shape == Shape::Code);
        let mut marks = Vec::new();
        if let Some(function) = function {
            code.load_past_faults(function.code);
            marks = jump_widths(&code, function.code);
            let is_open = |node: &Node| {
                debug
                    .open_code
                    .contains_key(&function.id.at(node.position as usize))
            };
            for node in code
                .nodes
                .iter()
                .filter(|node| node.op == Op::Ldc && !is_open(node))
            {
                let (position, width) = (node.position, node.padded_widths()[0]);
                let content = outline.find(node.operand()).map(Content::Index);
                marks.extend(content.map(|content| Mark {
                    position,
                    width,
                    content,
                }));
            }
            marks.sort_unstable_by_key(|mark| mark.position);
        }
        let task = if function.is_some() {
            Task::Function
        } else {
            Task::Bytes
        };
        Piece {
            task,
            spacing: part.spacing,
            bytes: part.bytes.to_vec(),
            marks,
        }
    });
    let pieces: Vec<_> = pieces.collect();
    place(&pieces, &vec![true; pieces.len()], module.dialect).is_ok_and(|placed| {
        placed.changed.iter().all(Option::is_none)
            && placed
                .places
                .into_iter()
                .eq(outline.parts.iter().map(|part| part.offset))
    })
}
