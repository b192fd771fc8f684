//! The places where a program keeps words between instructions, and the words that its pool holds.

use super::FindEntry;
use super::graph::{Graph, Holds, Node, Nodes, Origin, Source, Value};
use crate::collections::HashMap;
use crate::formats::wibble::dialect::Dialect;
use crate::formats::wibble::isa::{Opcode, instructions};
use crate::formats::wibble::layout::{Chunk, RelocTarget};
use crate::formats::wibble::module::{FLAT_POOL_ADDRESS, MAX_GLOBALS, MAX_SLOTS};
use crate::formats::wibble::varint;
use crate::threads;

/// Numbered cells. A number that is not known, or is past the last, stands for any of them.
#[derive(Clone, Copy)]
pub(super) struct Cells {
    cells: Nodes,
    read_any: Node,
    write_any: Node,
}

impl Cells {
    fn new(graph: &mut Graph, count: usize) -> Self {
        let cells = graph.add_nodes(count);
        let read_any = graph.add_node();
        let write_any = graph.add_node();
        for cell in cells.iter() {
            graph.connect(write_any, cell);
            graph.connect(cell, read_any);
        }
        Cells {
            cells,
            read_any,
            write_any,
        }
    }

    fn cell(self, number: Option<i64>) -> Option<Node> {
        self.cells.get(usize::try_from(number?).ok()?)
    }

    pub(super) fn to_read(self, number: Option<i64>) -> Node {
        self.cell(number).unwrap_or(self.read_any)
    }

    pub(super) fn to_write(self, number: Option<i64>) -> Node {
        self.cell(number).unwrap_or(self.write_any)
    }
}

/// The nodes through which a function and its callers meet.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    /// There are no more of these than bytes of code, so locals may have to share one.
    locals: Nodes,
    /// What is passed to any of its locals.
    pub any_argument: Node,
    pub results: Node,
    /// How many values it returns, if that is always the same.
    pub result_count: Option<i64>,
}

impl Frame {
    /// The node of a local, unless the function can use none.
    pub(super) fn local(self, number: usize) -> Option<Node> {
        self.locals.get(number.checked_rem(self.locals.count())?)
    }
}

/// The graph of a whole program, with the nodes that its functions share.
pub(super) struct Storage<'a> {
    pub chunks: &'a [Chunk],
    pub dialect: Dialect,
    pub find_entry: FindEntry<'a>,
    pub graph: Graph,
    /// There is one for each chunk, which is `None` for data.
    pub frames: Vec<Option<Frame>>,
    pub globals: Cells,
    /// Objects are not told apart: slot `n` of them all is one cell.
    pub heap_slots: Cells,
    /// These hold the slots of the data that is [exposed](Self::expose).
    pub frozen_slots: Cells,
    pub computed_arguments: Cells,
    pub computed_results: Node,
    /// What an allocation pushes.
    pub new_object: Node,
    /// For each chunk, whether it is [exposed](Self::expose).
    pub is_exposed: Vec<bool>,
    /// For a chunk that is read at a computed slot number, the node of all its slots.
    all_slots: HashMap<usize, Node>,
}

impl<'a> Storage<'a> {
    pub(super) fn new(chunks: &'a [Chunk], dialect: Dialect, find_entry: FindEntry<'a>) -> Self {
        let bytes = chunks.iter().map(|chunk| chunk.bytes.len()).sum();
        let result_counts = threads::map(chunks, bytes, &mut (), |(), chunk| {
            count_results(chunk, dialect)
        });

        let mut graph = Graph::new();
        let frames = chunks
            .iter()
            .zip(result_counts)
            .map(|(chunk, result_count)| add_frame(&mut graph, chunk, result_count, dialect))
            .collect();
        let new_object = graph.add_node();
        graph.add_holds(new_object, Holds::HEAP_OBJECT);

        let slot_count = MAX_SLOTS as usize;
        Storage {
            chunks,
            dialect,
            find_entry,
            frames,
            globals: Cells::new(&mut graph, MAX_GLOBALS),
            heap_slots: Cells::new(&mut graph, slot_count),
            frozen_slots: Cells::new(&mut graph, slot_count),
            computed_arguments: Cells::new(&mut graph, slot_count),
            computed_results: graph.add_node(),
            new_object,
            is_exposed: vec![false; chunks.len()],
            all_slots: HashMap::default(),
            graph,
        }
    }

    /// Says that the program passes a chunk's value around. Any computed call may then reach a
    /// function, and any read of an unknown object may reach data.
    pub(super) fn expose(&mut self, chunk: usize) {
        if self.is_exposed[chunk] {
            return;
        }
        self.is_exposed[chunk] = true;

        if let Some(frame) = self.frames[chunk] {
            let shares_nodes = frame.locals.count() < self.chunks[chunk].local_count().into();
            for (number, local) in frame.locals.iter().enumerate() {
                let number = (!shares_nodes).then_some(number as i64);
                let argument = self.computed_arguments.to_read(number);
                self.graph.connect(argument, local);
            }
            self.graph.connect(frame.results, self.computed_results);
            return;
        }

        // Entries have no type, so any data may be read as slots.
        let mut slot = 0;
        while let Some(value) = self.slot(chunk, slot) {
            let cell = self.frozen_slots.to_write(Some(slot as i64));
            self.graph.flow(value, cell);
            slot += 1;
        }
    }

    /// The word in one slot of a chunk, if it has that many.
    pub(super) fn slot(&self, chunk: usize, slot: usize) -> Option<Value> {
        let word = self.dialect.read_slot(&self.chunks[chunk].bytes, slot)?;
        let position = (slot * self.dialect.word_bytes()) as u32;
        let target = self.chunks[chunk].target_at(position);
        Some(self.word(chunk, position, word, target))
    }

    /// The word in some slot of a chunk.
    pub(super) fn any_slot(&mut self, chunk: usize) -> Value {
        if let Some(&node) = self.all_slots.get(&chunk) {
            return Value::Node(node);
        }

        let node = self.graph.add_node();
        self.all_slots.insert(chunk, node);
        let mut slot = 0;
        while let Some(value) = self.slot(chunk, slot) {
            self.graph.flow(value, node);
            slot += 1;
        }
        Value::Node(node)
    }

    /// What the `ldk` at `position` of `chunk` reads from the chunk `entry`.
    pub(super) fn integer(&self, chunk: usize, position: u32, entry: usize) -> Value {
        let entry = &self.chunks[entry];
        match varint::read_integer_entry(&entry.bytes) {
            Some(word) => self.word(chunk, position, word, entry.target_at(0)),
            None => Value::Unrelated,
        }
    }

    /// A word that stands at `position` of `chunk`, with the target of its relocation if it has one.
    pub(super) fn word(
        &self,
        chunk: usize,
        position: u32,
        word: i64,
        target: Option<RelocTarget>,
    ) -> Value {
        if target == Some(RelocTarget::OpenImport) {
            return Value::Unrelated;
        }
        let Some(named) = target.and_then(RelocTarget::chunk) else {
            return self.number(chunk, position, word);
        };

        // In a flat pool, a name in data stands for an offset and not for an address.
        let is_reference = matches!(target, Some(RelocTarget::Reference(_)));
        let holds = if is_reference && !self.dialect.is_mwrt {
            Holds::NAMED_REFERENCE | Holds::CONSTANT
        } else {
            Holds::NAMED_PLACE
        };
        Value::Source(Source {
            chunk,
            position,
            origin: Origin::Name(named),
            holds,
            is_compared: false,
        })
    }

    /// A plain number that stands at `position` of `chunk`.
    pub(super) fn number(&self, chunk: usize, position: u32, number: i64) -> Value {
        let holds = if self.entry_referred_to(chunk, number).is_some() {
            self.unnamed_reference()
        } else if self.entry_at(chunk, number).is_some() {
            Holds::NOTHING
        } else {
            return Value::Number(number);
        };
        Value::Source(Source {
            chunk,
            position,
            origin: Origin::Number(number),
            holds,
            is_compared: false,
        })
    }

    /// What a word holds if it may refer to a constant, and was not written as a name.
    pub(super) fn unnamed_reference(&self) -> Holds {
        if self.dialect.is_mwrt {
            Holds::INNER_ADDRESS
        } else {
            Holds::CONSTANT
        }
    }

    /// The chunk that a number in `chunk` names as an index, or as an offset in a flat pool.
    pub(super) fn entry_at(&self, chunk: usize, number: i64) -> Option<usize> {
        (self.find_entry)(chunk, usize::try_from(number).ok()?)
    }

    /// The chunk that a number in `chunk` names as a constant reference, or as an address.
    pub(super) fn entry_referred_to(&self, chunk: usize, number: i64) -> Option<usize> {
        if self.dialect.is_mwrt {
            self.entry_at(chunk, number.checked_sub(FLAT_POOL_ADDRESS)?)
        } else if number & 1 == 1 {
            self.entry_at(chunk, number >> 1)
        } else {
            None
        }
    }
}

fn add_frame(
    graph: &mut Graph,
    chunk: &Chunk,
    result_count: Option<i64>,
    dialect: Dialect,
) -> Option<Frame> {
    if !chunk.kind.is_function() {
        return None;
    }

    let code = chunk.code(dialect);
    let locals = graph.add_nodes(code.len().min(chunk.local_count().into()));
    let any_argument = graph.add_node();
    for local in locals.iter() {
        graph.connect(any_argument, local);
    }
    Some(Frame {
        locals,
        any_argument,
        results: graph.add_node(),
        result_count,
    })
}

/// The count of every `retn` in a function, if they agree and there is no `ret`.
fn count_results(chunk: &Chunk, dialect: Dialect) -> Option<i64> {
    if !chunk.kind.is_function() {
        return None;
    }

    let mut count = None;
    for scanned in instructions(chunk.code(dialect), dialect) {
        let Some(instruction) = scanned.instruction else {
            break;
        };
        match instruction.opcode {
            Opcode::Ret => return None,
            Opcode::Retn => {
                let first = *count.get_or_insert(instruction.operand());
                if first != instruction.operand() {
                    return None;
                }
            }
            _ => {}
        }
    }
    Some(count.unwrap_or(0))
}
