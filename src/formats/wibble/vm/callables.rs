//! Finding the translated function that a value names, for calls whose callee is computed.

use super::memory::function_value;
use super::op::OpId;
use crate::collections::HashMap;
use crate::formats::wibble::dialect::Dialect;

/// How many values are looked up by their position. That covers every indexed pool.
const TABLE_SIZE: u64 = 1 << 16;

/// What an operation needs to call a function.
#[derive(Clone, Copy)]
pub(super) struct Callable {
    pub entry: OpId,
    pub locals: u8,
}

/// The functions that the machine has called, by function value.
pub(super) struct Callables {
    /// The lowest value that can name a function, with which `table` starts.
    first_value: i64,
    table: Vec<Option<Callable>>,
    /// The functions that lie too far into a flat pool for the table.
    distant: HashMap<i64, Callable>,
}

impl Callables {
    pub(super) fn new(dialect: Dialect) -> Self {
        Callables {
            first_value: function_value(0, dialect),
            table: Vec::new(),
            distant: HashMap::default(),
        }
    }

    /// A value's index in the table, if it is low enough to have one.
    #[inline(always)]
    fn position(&self, value: i64) -> Option<usize> {
        let position = value.wrapping_sub(self.first_value) as u64;
        (position < TABLE_SIZE).then_some(position as usize)
    }

    pub(super) fn insert(&mut self, value: i64, callable: Callable) {
        let Some(position) = self.position(value) else {
            self.distant.insert(value, callable);
            return;
        };
        if self.table.len() <= position {
            self.table.resize(position + 1, None);
        }
        self.table[position] = Some(callable);
    }

    #[inline(always)]
    pub(super) fn get(&self, value: i64) -> Option<&Callable> {
        match self.position(value) {
            Some(position) => self.table.get(position)?.as_ref(),
            None => self.get_distant(value),
        }
    }

    #[cold]
    #[inline(never)]
    fn get_distant(&self, value: i64) -> Option<&Callable> {
        self.distant.get(&value)
    }
}
