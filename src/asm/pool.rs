//! A table that is built from what the code names.

use std::hash::Hash;

use crate::collections::IndexMap;
use crate::diagnostic::{RawDiagnostic, Result};

/// Entries in the order of their first use. Linkers use it too, to merge equal entries.
pub(crate) struct Pool<T> {
    /// Such as "constant pool".
    name: &'static str,
    limit: usize,
    entries: Vec<T>,
    first: IndexMap<T, usize>,
}

impl<T: Clone + Eq + Hash> Pool<T> {
    pub(crate) fn new(name: &'static str, limit: usize) -> Self {
        Pool {
            name,
            limit,
            entries: Vec::new(),
            first: IndexMap::default(),
        }
    }

    /// The index of the first equal entry, which is added if there is none.
    pub(crate) fn intern(&mut self, entry: T) -> Result<usize> {
        self.find(&entry).map_or_else(|| self.append(entry), Ok)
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
