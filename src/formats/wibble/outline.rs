//! What each part of a pool is best read as. The file does not say, so this goes by how known code
//! uses a part, and then by its look. A wrong guess changes no byte.

use std::collections::{BTreeMap, BTreeSet};

use super::decoded::Decoded;
use super::isa::Op;
use super::module::{CodeObject, FLAT_UNIT, Module};
use super::survey::Survey;
use super::varint;
use super::verify::Checker;
use crate::collections::{HashMap, HashSet, IndexSet};
use crate::debug_info::{DebugInfo, FunctionId, ItemKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    Code,
    Integer(i64),
    Text,
    Frozen,
    Bytes,
}

impl Shape {
    pub(super) fn item_kind(self) -> ItemKind {
        if self == Shape::Code {
            ItemKind::Function
        } else {
            ItemKind::Constant
        }
    }
}

/// How many instructions name a part.
#[derive(Clone, Copy, Default)]
pub(super) struct Uses {
    pub ldc: usize,
    pub ldk: usize,
}

/// An entry, or an item of a flat pool.
pub(super) struct Part<'m> {
    pub number: usize,
    /// In a flat pool.
    pub offset: usize,
    pub bytes: &'m [u8],
    pub shape: Shape,
    /// Its `bytes=` or, in a flat pool, its `align=`; 0 if it needs none.
    pub spacing: u8,
    pub uses: Uses,
}

pub(super) struct Outline<'m> {
    /// In order. With the padding between them they cover the pool.
    pub parts: Vec<Part<'m>>,
    /// The most arguments that a literal call passes to each function that has one.
    pub arguments: HashMap<i64, i64>,
    /// The highest valid global that the code uses, plus one.
    pub globals: usize,
    is_flat: bool,
}

impl<'m> Outline<'m> {
    pub(super) fn of(module: &'m Module, debug: &DebugInfo) -> Self {
        let mut survey = Survey::new(module, debug);
        let known = survey.known_code();
        let (functions, uses, arguments) = Default::default();
        let code = Decoded::new(module.dialect);
        let mut census = Census {
            module,
            functions,
            uses,
            arguments,
            globals: 0,
            code,
        };
        for function in known.iter().filter_map(|&id| module.function(id)) {
            census.add(function, &survey);
        }
        for function in guess_code(debug, &known, &census) {
            census.add(function, &survey);
        }
        let is_flat = module.dialect.mwrt;
        let parts = if is_flat {
            census.flat_parts(debug)
        } else {
            census.indexed_parts()
        };
        Outline {
            parts,
            arguments: census.arguments,
            globals: census.globals,
            is_flat,
        }
    }

    /// Where in `parts` the one is that an operand names.
    #[inline]
    pub(super) fn find(&self, number: i64) -> Option<usize> {
        let number = usize::try_from(number).ok()?;
        if !self.is_flat {
            return (number < self.parts.len()).then_some(number);
        }
        self.parts
            .binary_search_by_key(&number.checked_mul(FLAT_UNIT)?, |part| part.offset)
            .ok()
    }
}

/// The code that will be shown, and what it says about the pool.
struct Census<'m> {
    module: &'m Module,
    /// Each function's number, and the first number past it. None overlap.
    functions: BTreeMap<usize, usize>,
    uses: HashMap<i64, Uses>,
    arguments: HashMap<i64, i64>,
    globals: usize,
    code: Decoded,
}

impl<'m> Census<'m> {
    fn number_after(&self, function: CodeObject) -> usize {
        let bytes = self.module.dialect.code_header_bytes() + function.code.len();
        function.id.index()
            + if self.module.dialect.mwrt {
                bytes.div_ceil(FLAT_UNIT)
            } else {
                1
            }
    }

    fn has_code_in(&self, start: usize, end: usize) -> bool {
        self.functions
            .range(..end)
            .next_back()
            .is_some_and(|(_, &other_end)| other_end > start)
    }

    fn add(&mut self, function: CodeObject, survey: &Survey) {
        let (start, end) = (function.id.index(), self.number_after(function));
        if self.has_code_in(start, end) {
            return;
        }
        self.functions.insert(start, end);
        self.code.load_past_faults(function.code);
        for node in self
            .code
            .nodes
            .iter()
            .filter(|node| !survey.is_open(function.id, node))
        {
            match (node.op, node.operand()) {
                (Op::Ldc, number) => self.uses.entry(number).or_default().ldc += 1,
                (Op::Ldk, number) => self.uses.entry(number).or_default().ldk += 1,
                (Op::Ldg | Op::Stg, number @ 0..255) => {
                    self.globals = self.globals.max(number as usize + 1);
                }
                _ => {}
            }
        }
        for (index, loader) in self.code.literal_calls() {
            if !survey.is_open(function.id, loader) {
                let most = self.arguments.entry(loader.operand()).or_default();
                *most = self.code.count(index).unwrap_or(0).max(*most);
            }
        }
    }

    fn uses(&self, number: usize) -> Uses {
        self.uses.get(&(number as i64)).copied().unwrap_or_default()
    }

    fn data_shape(&self, bytes: &[u8], uses: Uses) -> Shape {
        let dialect = self.module.dialect;
        let is_shortest = |&value: &i64| usize::from(varint::signed_width(value)) == bytes.len();
        let is_text = |text: &str| {
            text.chars()
                .all(|c| !c.is_control() || "\t\n\r".contains(c))
        };
        match varint::whole_signed(bytes).filter(is_shortest) {
            Some(value) if uses.ldk > 0 && dialect.fits(value) => Shape::Integer(value),
            _ if std::str::from_utf8(bytes).is_ok_and(is_text) => Shape::Text,
            _ if bytes.len().is_multiple_of(dialect.word_bytes()) => Shape::Frozen,
            _ => Shape::Bytes,
        }
    }

    fn indexed_parts(&self) -> Vec<Part<'m>> {
        let parts = self
            .module
            .entries
            .iter()
            .enumerate()
            .map(|(number, entry)| {
                let uses = self.uses(number);
                let shape = match self.functions.contains_key(&number) {
                    true => Shape::Code,
                    false => self.data_shape(&entry.bytes, uses),
                };
                Part {
                    number,
                    offset: 0,
                    bytes: &entry.bytes,
                    shape,
                    spacing: entry.length_width,
                    uses,
                }
            });
        parts.collect()
    }

    /// Cuts the pool round each function, and wherever else something points.
    fn flat_parts(&self, debug: &DebugInfo) -> Vec<Part<'m>> {
        let module = self.module;
        let (pool, word) = (module.flat_pool(), module.dialect.word_bytes());
        let named = debug
            .items
            .keys()
            .filter(|item| item.kind == ItemKind::Constant);
        let named = named.map(|item| item.owner.unwrap_or(item.index).into());
        let data = self.uses.keys().copied().chain(named);
        let data = data
            .filter(|&number| module.entry(number).is_some())
            .map(|n| n as usize);
        let data = data.filter(|&number| !self.has_code_in(number, number + 1));
        let starts: BTreeSet<_> = data.chain(self.functions.keys().copied()).collect();
        let mut starts = starts
            .into_iter()
            .map(|number| number * FLAT_UNIT)
            .peekable();
        let mut parts = Vec::new();
        let mut end = 0;
        while end < pool.len() {
            let next = starts.peek().copied().unwrap_or(pool.len());
            let leads_to_a_part = |&align: &usize| {
                let start = end.next_multiple_of(align);
                start <= next && start < pool.len() && pool[end..start].iter().all(|&b| b == 0)
            };
            let align = [word, FLAT_UNIT]
                .into_iter()
                .find(leads_to_a_part)
                .unwrap_or(1);
            let offset = end.next_multiple_of(align);
            let number = offset / FLAT_UNIT;
            let is_start = starts.next_if_eq(&offset).is_some();
            let function = module.code_object(number as i64);
            let function = function.filter(|_| is_start && self.functions.contains_key(&number));
            end = match function {
                Some(function) => offset + module.dialect.code_header_bytes() + function.code.len(),
                None => starts.peek().copied().unwrap_or(pool.len()),
            };
            let bytes = &pool[offset..end];
            let uses = if is_start {
                self.uses(number)
            } else {
                Uses::default()
            };
            let shape = match function {
                Some(_) => Shape::Code,
                None if align == 1 => Shape::Bytes,
                None => self.data_shape(bytes, uses),
            };
            let spacing = if align == word { 0 } else { align as u8 };
            parts.push(Part {
                number,
                offset,
                bytes,
                shape,
                spacing,
                uses,
            });
        }
        parts
    }
}

/// Functions that only computed calls can reach. The assembler verifies whatever is shown as a
/// function, so each of these must verify, with all that it calls.
fn guess_code<'m>(
    debug: &DebugInfo,
    known: &IndexSet<FunctionId>,
    census: &Census<'m>,
) -> Vec<CodeObject<'m>> {
    let (module, dialect) = (census.module, census.module.dialect);
    let count = if dialect.mwrt {
        module.pool_bytes() / FLAT_UNIT
    } else {
        module.entries.len()
    };
    let mut checker = Checker::new(module, debug);
    let mut candidates = IndexSet::default();
    let mut next = 0;
    while next < count {
        let number = next;
        next = census.functions.get(&number).copied().unwrap_or(number + 1);
        let Some(function) = module.code_object(number as i64) else {
            continue;
        };
        let is_named = debug.name(ItemKind::Function.item(number)).is_some();
        let is_data = !dialect.mwrt && census.uses.contains_key(&(number as i64))
            || debug.name(ItemKind::Constant.item(number)).is_some();
        if (is_named || !is_data && !function.code.is_empty())
            && function.locals.max(function.max_stack) <= dialect.frame_limit()
            && !census.has_code_in(number, census.number_after(function))
            && checker
                .survey
                .summary(function)
                .is_some_and(|it| it.looks_finished || is_named)
        {
            candidates.insert(function.id);
            next = census.number_after(function);
        }
    }
    let mut callers: HashMap<FunctionId, Vec<FunctionId>> = HashMap::default();
    let mut failing = Vec::new();
    let mut done = 0;
    while let Some(function) = candidates
        .get_index(done)
        .and_then(|&id| module.function(id))
    {
        done += 1;
        if !checker.passes(function) {
            failing.push(function.id);
            continue;
        }
        for callee in checker
            .callees(function.id)
            .filter(|id| !known.contains(id))
        {
            callers.entry(callee).or_default().push(function.id);
            candidates.insert(callee);
        }
    }
    let mut failed = HashSet::default();
    while let Some(id) = failing.pop() {
        failed.insert(id);
        failing.extend(callers.remove(&id).unwrap_or_default());
    }
    let passing = candidates.into_iter().filter(|id| !failed.contains(id));
    passing.filter_map(|id| module.function(id)).collect()
}
