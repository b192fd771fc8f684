//! What `--gc` keeps. It follows marks; where code shows that a bare number is used as an index,
//! nothing can be dropped, since dropping renumbers.

use super::join::Joined;
use crate::analysis::Reachable;
use crate::formats::wibble::decoded::{Decoded, Node};
use crate::formats::wibble::isa::Op;
use crate::formats::wibble::natives::Native;
use crate::formats::wibble::piece::{Content, Piece};

/// Which pieces stay; `None` if all must.
pub(super) fn reachable(joined: &Joined, main: usize) -> Option<Vec<bool>> {
    let mut reached = Reachable::new();
    reached.mark(main);
    let mut code = Decoded::new(joined.dialect);
    let mut whole_units = vec![false; joined.shares.len()];
    let (mut has_computed_call, mut has_function_value) = (false, false);
    while let Some(index) = reached.take() {
        let (piece, unit) = (&joined.pieces[index], joined.unit_of(index));
        let mut function_marks = 0;
        for mark in &piece.marks {
            if let Content::Number(_) = mark.content {
                return None;
            }
            if let Some(other) = mark.content.piece() {
                function_marks += usize::from(joined.pieces[other].task.is_function());
                reached.mark(other);
            }
        }
        code.load(if piece.task.is_function() {
            piece.code(joined.dialect)
        } else {
            &[]
        });
        let is_binary = joined.shares[unit].is_binary;
        if has_unmarked_index(piece, &code) || is_binary && code.has_computed_call() {
            return None;
        }
        has_computed_call |= code.has_computed_call();
        has_function_value |= function_marks > code.literal_calls().count();
        // A finished file has no marks on the references that it keeps in data or in numbers.
        if is_binary
            && code.nodes.iter().any(follows_reference)
            && !std::mem::replace(&mut whole_units[unit], true)
        {
            joined.shares[unit]
                .pieces
                .clone()
                .for_each(|other| reached.mark(other));
        }
    }
    let kept = (0..joined.pieces.len()).map(|piece| reached.contains(&piece));
    let runs_data = !joined.pieces[main].task.is_function();
    (!runs_data && (has_function_value || !has_computed_call)).then(|| kept.collect())
}

/// Whether a literal call or an `ldc` has a number that the linker cannot move. `ldc #0` is the
/// start of a flat pool wherever the items are.
fn has_unmarked_index(piece: &Piece, code: &Decoded) -> bool {
    let is_marked = |node: &Node| {
        piece
            .marks
            .binary_search_by_key(&node.position, |mark| mark.position)
            .is_ok()
    };
    let constants = code
        .nodes
        .iter()
        .filter(|node| node.op == Op::Ldc && node.operand() != 0);
    !code
        .literal_calls()
        .map(|(_, loader)| loader)
        .chain(constants)
        .all(is_marked)
}

fn follows_reference(node: &Node) -> bool {
    use Native::{Exit, ReadByte, WriteByte, WriteInt};
    matches!(node.op, Op::Lds | Op::Ldsn | Op::Size | Op::Sizen)
        || node
            .native()
            .is_some_and(|it| !matches!(it, WriteInt | WriteByte | ReadByte | Exit))
}
