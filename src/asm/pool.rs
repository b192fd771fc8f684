//! A table that is built from what the code names.

use std::hash::Hash;

use crate::collections::IndexMap;
use crate::diagnostic::{RawDiagnostic, Result};

/// A table with its entries in the order of their first use. Linkers use it too, to merge equal
/// entries.
pub(crate) struct Pool<T> {
    /// What messages call the table, such as "constant pool".
    name: &'static str,
    limit: usize,
    entries: Vec<T>,
    /// The index of the first entry with each value.
    first: IndexMap<T, usize>,
}

impl<T: Clone + Eq + Hash> Pool<T> {
    /// Makes an empty table that can hold `limit` entries.
    pub(crate) fn new(name: &'static str, limit: usize) -> Self {
        Pool {
            name,
            limit,
            entries: Vec::new(),
            first: IndexMap::default(),
        }
    }

    /// Returns the index of the first equal entry, which is added if there is none.
    pub(crate) fn intern(&mut self, entry: T) -> Result<usize> {
        match self.find(&entry) {
            Some(index) => Ok(index),
            None => self.append(entry),
        }
    }

    /// Adds an entry even if an equal one is there: for tables that a source spells out.
    pub(crate) fn append(&mut self, entry: T) -> Result<usize> {
        let index = self.entries.len();
        if index == self.limit {
            return Err(RawDiagnostic::table_full(self.name, self.limit));
        }

        self.first.entry(entry.clone()).or_insert(index);
        self.entries.push(entry);
        Ok(index)
    }

    /// Returns the index of the first equal entry.
    pub(crate) fn find(&self, entry: &T) -> Option<usize> {
        self.first.get(entry).copied()
    }

    pub(crate) fn entries(&self) -> &[T] {
        &self.entries
    }

    pub(crate) fn into_entries(self) -> Vec<T> {
        self.entries
    }
}
