//! Guessing which entries are functions that only computed calls can reach.

use super::pool::defined_at;
use super::usage::CodeUsage;
use crate::analysis::Reachable;
use crate::collections::{HashMap, IndexSet};
use crate::debug_info::{DebugInfo, FunctionId, ItemKind};
use crate::formats::wibble::module::{CodeObject, FLAT_UNIT};
use crate::formats::wibble::verify::FunctionVerifier;

/// Returns the entries, beyond the `known` code in `usage`, that are best shown as functions.
///
/// The assembler verifies whatever is shown as a function, so each of these verifies, and so does
/// all that it calls.
pub(super) fn guess_functions<'m>(
    usage: &CodeUsage<'m>,
    known: &IndexSet<FunctionId>,
    debug: &DebugInfo,
) -> Vec<CodeObject<'m>> {
    let module = usage.module;
    let mut verifier = FunctionVerifier::new(module, debug);
    let mut candidates = find_candidates(usage, &mut verifier);

    // What a candidate calls becomes a candidate too, so the set is its own queue.
    let mut accepted = Vec::new();
    let mut rejected = Vec::new();
    let mut done = 0;
    while done < candidates.len() {
        let waiting = candidates[done..].iter();
        let waiting: Vec<_> = waiting.filter_map(|&id| module.function(id)).collect();
        done = candidates.len();

        let verdicts = verifier.map(&waiting, |verifier, function| {
            let is_accepted = verifier.accepts(function);
            let callees = verifier.callees(function.id);
            let unknown = callees.filter(|callee| !known.contains(callee));
            is_accepted.then(|| unknown.collect::<Vec<_>>())
        });
        for (function, verdict) in waiting.iter().zip(verdicts) {
            let id = function.id;
            if let Some(callees) = verdict {
                candidates.extend(callees.iter().copied());
                accepted.push(Accepted { id, callees });
            } else {
                rejected.push(id);
            }
        }
    }

    let rejected = with_callers(&rejected, &accepted);
    candidates
        .into_iter()
        .filter(|id| !rejected.contains(id))
        .filter_map(|id| module.function(id))
        .collect()
}

/// A candidate that verifies.
struct Accepted {
    id: FunctionId,
    /// The other candidates that it calls.
    callees: Vec<FunctionId>,
}

/// Returns the `rejected` candidates, and all whose calls lead to one.
fn with_callers(rejected: &[FunctionId], accepted: &[Accepted]) -> Reachable<FunctionId> {
    let mut all = Reachable::new();
    if rejected.is_empty() {
        return all;
    }

    let mut callers: HashMap<FunctionId, Vec<FunctionId>> = HashMap::default();
    for caller in accepted {
        for &callee in &caller.callees {
            callers.entry(callee).or_default().push(caller.id);
        }
    }

    for &id in rejected {
        all.mark(id);
    }
    while let Some(callee) = all.take() {
        for caller in callers.remove(&callee).unwrap_or_default() {
            all.mark(caller);
        }
    }
    all
}

/// Tries every number of the pool that lies outside the functions found so far.
fn find_candidates<'m>(
    usage: &CodeUsage<'m>,
    verifier: &mut FunctionVerifier<'m>,
) -> IndexSet<FunctionId> {
    let module = usage.module;
    if module.dialect.is_mwrt {
        return search_flat_pool(usage, verifier);
    }

    let numbers = 0..module.entries.len() as i64;
    let entries: Vec<_> = numbers.filter_map(|n| module.code_object(n)).collect();
    let found = verifier.map(&entries, |verifier, entry| {
        looks_like_code(entry, usage, verifier).then_some(entry.id)
    });
    found.into_iter().flatten().collect()
}

/// In a flat pool, the search goes on where the last function ends.
fn search_flat_pool(usage: &CodeUsage, verifier: &mut FunctionVerifier) -> IndexSet<FunctionId> {
    let module = usage.module;
    let end = module.pool_bytes() / FLAT_UNIT;

    let mut candidates = IndexSet::default();
    let mut number = 0;
    while number < end {
        if let Some(function) = module.code_object(number as i64)
            && looks_like_code(function, usage, verifier)
        {
            candidates.insert(function.id);
            number = usage.extent_of(function).end;
        } else {
            number = usage.functions.get(&number).copied().unwrap_or(number + 1);
        }
    }
    candidates
}

fn looks_like_code(
    function: CodeObject,
    usage: &CodeUsage,
    verifier: &mut FunctionVerifier,
) -> bool {
    let dialect = usage.module.dialect;
    let debug = verifier.calls.debug;
    let number = function.id.index();

    // In `mwrt`, `ldc` pushes functions too, so it is no sign of data there.
    let is_used_as_data = !dialect.is_mwrt && usage.constants.contains_key(&(number as i64));
    let defined = defined_at(debug, dialect.place_of(number));
    let is_data = is_used_as_data
        || debug.name(ItemKind::Constant.item(number)).is_some()
        || defined.is_some_and(|info| !info.kind.is_function());

    // What debug information names as a function is one, whatever it looks like.
    let is_named = debug.name(function.item()).is_some();
    if !is_named && (is_data || function.code.is_empty()) {
        return false;
    }
    if !function.frame_fits(dialect) || usage.has_code_in(usage.extent_of(function)) {
        return false;
    }

    let summary = verifier.calls.summary(function);
    summary.is_some_and(|summary| is_named || summary.looks_finished)
}
