//! Dropping each top-level declaration whose name another function has, if their signatures agree.

use super::merge::Merge;
use crate::collections::HashMap;
use crate::debug_info::{DebugInfo, ItemKind};
use crate::diagnostic::{Code, RawDiagnostic};
use crate::formats::esharp::intern::{NameId, NameTable, TypeTable};
use crate::formats::esharp::module::{FileOrder, Function, Module};
use crate::formats::esharp::print::Describer;
use crate::link::{Linker, Renumbering};
use crate::source::{Excerpt, Span};

/// A message shows at most this many parameters of a signature.
const SHOWN_PARAMETERS: usize = 50;

/// The functions must still be in the order in which they were appended.
pub(super) fn drop_redundant(merge: &mut Merge, linker: &mut Linker) {
    let functions = &merge.module.functions;
    let names = NameTable::new(&merge.module);
    let mut types = TypeTable::default();
    let winners = find_winners(functions, &names);

    let mut is_kept = vec![true; functions.len()];
    for (index, function) in functions.iter().enumerate() {
        let Some(name) = names.get(function.name) else {
            continue;
        };

        // Two definitions of one name both stay, for the verifier to report.
        let winner = winners[&name];
        if winner == index || !function.is_import() {
            continue;
        }

        is_kept[index] = false;
        let agree = have_same_signature(function, &functions[winner], &names, &mut types);
        if !agree && !linker.sink.is_full() {
            let error = signature_mismatch(merge, index, winner, linker);
            linker.sink.push(error);
        }
    }

    let kept = Renumbering::new(is_kept.len(), |index| is_kept[index]);
    kept.retain(&mut merge.module.functions);
    kept.retain(&mut merge.debug.functions);
}

/// Finds the function that each name stands for in the output: its first definition there, or else
/// its first declaration.
fn find_winners(functions: &[Function], names: &NameTable) -> HashMap<NameId, usize> {
    let rank = |function: &Function| (function.is_import(), FileOrder::of(function.owner));

    let mut winners = HashMap::default();
    for (index, function) in functions.iter().enumerate() {
        if let Some(name) = names.get(function.name) {
            let winner = winners.entry(name).or_insert(index);
            if rank(function) < rank(&functions[*winner]) {
                *winner = index;
            }
        }
    }
    winners
}

fn have_same_signature(
    first: &Function,
    second: &Function,
    names: &NameTable,
    types: &mut TypeTable,
) -> bool {
    let mut pairs = first.signature().zip(second.signature());
    first.parameters.len() == second.parameters.len()
        && pairs.all(|(left, right)| types.intern(left, names) == types.intern(right, names))
}

fn signature_mismatch(
    merge: &Merge,
    declaration: usize,
    winner: usize,
    linker: &Linker,
) -> RawDiagnostic {
    let module = &merge.module;
    let message = format!(
        "{} is declared as {}, but elsewhere it is {}",
        Describer::new(module).ticked_name(module.functions[declaration].name),
        ticked_signature(module, declaration),
        ticked_signature(module, winner)
    );
    let error = RawDiagnostic::new(Code::Mismatch, message)
        .also(line_or_file(merge, winner), "the other signature");

    if let Some(span) = merge.debug.span(ItemKind::Function.item(declaration)) {
        return error.at(span);
    }

    // A finished binary has no lines, and its offsets go by its own numbers.
    let unit = unit_of(merge, declaration);
    let own = declaration - merge.tables.range(ItemKind::Function, unit).start;
    let error = error.at(ItemKind::Function.item(own));
    linker.place_in_input(unit, &DebugInfo::default(), error)
}

fn ticked_signature(module: &Module, function: usize) -> String {
    let function = &module.functions[function];
    let describer = Describer::new(module);

    let shown = function.parameters.iter().take(SHOWN_PARAMETERS);
    let parameters: Vec<_> = shown.map(|ty| describer.ty(ty.view())).collect();
    let result = describer.ty(function.result.view());
    let signature = format!("({}) -> {result}", parameters.join(", "));
    format!("`{}`", Excerpt(signature))
}

fn unit_of(merge: &Merge, function: usize) -> usize {
    let unit = merge.tables.unit_of(ItemKind::Function, function);
    unit.expect("the linker makes no function of its own")
}

/// A function's line, or its whole file if that is a finished binary.
fn line_or_file(merge: &Merge, function: usize) -> Span {
    if let Some(span) = merge.debug.span(ItemKind::Function.item(function)) {
        return span;
    }

    // Every symbol of a finished binary has the file as its place.
    match merge.symbols[unit_of(merge, function)].iter().next() {
        Some((_, _, symbol)) => symbol.first_use,
        None => Span::NONE,
    }
}
