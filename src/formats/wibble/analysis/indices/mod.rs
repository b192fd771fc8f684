//! Finding the numbers that tie a program to the places of its pool entries.
//!
//! Words have no type, so a plain 5 may be an integer, function 5 or a reference to entry 2. A
//! name follows its entry when that moves, but a number does not. This analysis follows every word
//! through the stack, the locals, the globals, slots and calls, and reports each number that may
//! end up being called or read through. It ignores the order in which instructions run, so it
//! reports too many rather than too few.

mod graph;
mod lists;
mod stack;
mod storage;
mod walk;

use std::ops::Range;

use self::graph::{Node, Origin, Source, Use};
use self::storage::Storage;
use super::DecodedCode;
use crate::formats::wibble::dialect::Dialect;
use crate::formats::wibble::isa::instructions;
use crate::formats::wibble::layout::Chunk;

/// An entry that a number may stand for can hold further such numbers. After this many rounds of
/// finding them, every entry is taken to be within reach, so that the work stays linear.
const MAX_ROUNDS: usize = 3;

/// Is given the chunk that holds a number, and an index or an offset in a flat pool. Returns the
/// chunk that the number takes to be there.
type FindEntry<'a> = &'a dyn Fn(usize, usize) -> Option<usize>;

/// An instruction or a slot whose meaning may change if entries move.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Doubt {
    pub chunk: usize,
    /// In a function this counts from the first instruction, and elsewhere from the first byte.
    pub position: u32,
    pub kind: DoubtKind,
    pub path: UsePath,
}

/// How a word gets to the instruction that calls it or reads through it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum UsePath {
    /// It goes straight there, so the use is certain.
    Direct,
    /// It is compared, or it passes through a place that other words share. The use may then be
    /// that of another word.
    Indirect,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum DoubtKind {
    /// A plain number may stand for the chunk `entry`.
    Number { number: i64, entry: usize },
    /// The value of the chunk `entry` may be computed with or printed.
    ValueShows { entry: usize },
    /// The word may lead to any entry: it is computed, or it calls code that is held as data.
    AnyEntry,
}

impl DoubtKind {
    /// The chunk that must keep its place, or `None` if all must.
    pub(crate) fn entry(self) -> Option<usize> {
        match self {
            DoubtKind::Number { entry, .. } | DoubtKind::ValueShows { entry } => Some(entry),
            DoubtKind::AnyEntry => None,
        }
    }
}

/// The doubts of a program, in the order of their chunks and positions.
#[derive(Default)]
pub(crate) struct Doubts(Vec<Doubt>);

impl Doubts {
    /// Finds the doubts of the program that starts at the chunk `main`.
    pub(crate) fn find(
        chunks: &[Chunk],
        main: Option<usize>,
        dialect: Dialect,
        find_entry: FindEntry,
    ) -> Self {
        let mut storage = Storage::new(chunks, dialect, find_entry);
        let mut code = DecodedCode::new(dialect);
        for (index, chunk) in chunks.iter().enumerate() {
            if let Some(frame) = storage.frames[index] {
                code.read(chunk.code(dialect));
                walk::add_function(&mut storage, index, frame, &code);
            }
        }

        // What main returns is printed.
        if let Some(frame) = main.and_then(|main| storage.frames[main]) {
            storage.graph.connect(frame.results, Use::Number.node());
        }

        let mut doubts = solve(&mut storage);
        doubts.sort_unstable();

        // A direct path sorts first, so it is the one that stays.
        doubts.dedup_by_key(|doubt| (doubt.chunk, doubt.position, doubt.kind));
        Doubts(doubts)
    }

    pub(crate) fn all(&self) -> &[Doubt] {
        &self.0
    }

    /// The doubts at some positions of one chunk.
    #[inline]
    pub(crate) fn within(&self, chunk: usize, positions: Range<u32>) -> &[Doubt] {
        let before = |position: u32| {
            let is_before = |doubt: &Doubt| (doubt.chunk, doubt.position) < (chunk, position);
            self.0.partition_point(is_before)
        };
        &self.0[before(positions.start)..before(positions.end)]
    }

    pub(crate) fn of_chunk(&self, chunk: usize) -> &[Doubt] {
        self.within(chunk, 0..u32::MAX)
    }

    pub(crate) fn retain(&mut self, keep: impl FnMut(&Doubt) -> bool) {
        self.0.retain(keep);
    }
}

/// Exposes the chunks that computed calls and reads may reach, and returns the doubts.
fn solve(storage: &mut Storage) -> Vec<Doubt> {
    let runnable_data: Vec<_> = storage
        .chunks
        .iter()
        .map(|chunk| is_runnable_data(chunk, storage.dialect))
        .collect();

    let mut sources_seen = 0;
    let mut round = 0;
    loop {
        expose_named(storage, &mut sources_seen);
        let mut doubts = Vec::new();
        for &(source, node) in &storage.graph.sources {
            add_doubts(storage, source, node, &runnable_data, &mut doubts);
        }

        round += 1;
        let reaches_any = doubts.iter().any(|doubt| doubt.kind == DoubtKind::AnyEntry);
        let mut reached: Vec<_> = if reaches_any || round > MAX_ROUNDS {
            (0..storage.chunks.len()).collect()
        } else {
            let entries = doubts.iter().filter_map(|doubt| doubt.kind.entry());
            entries.collect()
        };
        reached.retain(|&chunk| !storage.is_exposed[chunk]);
        if reached.is_empty() {
            return doubts;
        }

        for chunk in reached {
            storage.expose(chunk);
        }
    }
}

/// Settles the graph, and exposes each chunk whose name flows anywhere but straight into a read.
/// The name in a literal call does not flow at all.
fn expose_named(storage: &mut Storage, sources_seen: &mut usize) {
    storage.graph.settle();

    // Both steps can add sources, so the list is its own queue.
    while let Some(&(source, node)) = storage.graph.sources.get(*sources_seen) {
        *sources_seen += 1;
        if let Origin::Name(chunk) = source.origin
            && node != Use::Object.node()
        {
            storage.expose(chunk);
            storage.graph.settle();
        }
    }
}

/// Whether a chunk is held as data, though a call to it might not trap.
fn is_runnable_data(chunk: &Chunk, dialect: Dialect) -> bool {
    let has_code = chunk.bytes.len() > dialect.code_header_bytes();
    if chunk.kind.is_function() || !has_code {
        return false;
    }
    instructions(chunk.code(dialect), dialect).all(|scanned| scanned.instruction.is_some())
}

/// Adds what is doubtful about a word that flows to `node`.
fn add_doubts(
    storage: &Storage,
    source: Source,
    node: Node,
    runnable_data: &[bool],
    doubts: &mut Vec<Doubt>,
) {
    let chunk = source.chunk;
    let uses = storage.graph.uses(node);
    let path = if node.is_use() && !source.is_compared {
        UsePath::Direct
    } else {
        UsePath::Indirect
    };
    let mut add = |kind| {
        doubts.push(Doubt {
            chunk,
            position: source.position,
            kind,
            path,
        });
    };

    // A flat pool's functions are called by address, and an indexed pool's by index.
    let is_called = uses.has(Use::Callee);
    let is_flat = storage.dialect.is_mwrt;
    let is_reference = uses.has(Use::Object) || (is_called && is_flat);
    let is_place = uses.has(Use::Offset) || (is_called && !is_flat);

    match source.origin {
        Origin::Number(number) => {
            if is_reference && let Some(entry) = storage.entry_referred_to(chunk, number) {
                add(DoubtKind::Number { number, entry });
            }
            if is_place && let Some(entry) = storage.entry_at(chunk, number) {
                add(DoubtKind::Number { number, entry });

                // The operands of code that is held as data are plain numbers too.
                if is_called && runnable_data[entry] {
                    add(DoubtKind::AnyEntry);
                }
            }
        }
        Origin::PoolStart if is_reference => {
            if let Some(entry) = storage.entry_at(chunk, 0) {
                add(DoubtKind::Number { number: 0, entry });
            }
        }
        Origin::Name(entry) if uses.has(Use::Number) => add(DoubtKind::ValueShows { entry }),
        Origin::Computed if is_reference || is_place => add(DoubtKind::AnyEntry),
        Origin::Sum if is_place => add(DoubtKind::AnyEntry),
        // Such an address may be a slot of the named item, but a function there is another item.
        Origin::PastName if is_called => add(DoubtKind::AnyEntry),
        _ => {}
    }
}

/// Where numbers take chunks to be, for looking one up by an index or an offset.
#[derive(Default)]
pub(crate) struct Places(Vec<(Range<usize>, usize)>);

impl Places {
    /// Says that `chunk`, which is number `index`, is at `place`. Places must be added in order.
    pub(crate) fn add(&mut self, place: usize, index: usize, chunk: &Chunk, dialect: Dialect) {
        let extent = if dialect.is_mwrt {
            chunk.bytes.len()
        } else {
            1
        };
        self.0.push((place..place + extent, index));
    }

    pub(crate) fn find(&self, place: usize) -> Option<usize> {
        let has_begun = |(range, _): &(Range<usize>, usize)| range.start <= place;

        // An indexed pool mostly has one chunk at each place, which saves the search.
        let guess = self.0.len().min(place.saturating_add(1));
        let (before, after) = self.0.split_at(guess);
        let is_right =
            before.last().is_some_and(has_begun) && !after.first().is_some_and(has_begun);
        let begun = if is_right {
            guess
        } else {
            self.0.partition_point(has_begun)
        };

        let (range, chunk) = self.0[..begun].last()?;
        range.contains(&place).then_some(*chunk)
    }
}
