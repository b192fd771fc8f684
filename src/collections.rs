//! Hash tables with a fast, randomly seeded hasher. Output never depends on their order.

use foldhash::fast::RandomState;
pub(crate) use foldhash::{HashMap, HashMapExt, HashSet};

/// A map that keeps its entries in the order of insertion, and numbers them.
pub(crate) type IndexMap<K, V> = indexmap::IndexMap<K, V, RandomState>;

/// A set that keeps its members in the order of insertion, and numbers them.
pub(crate) type IndexSet<T> = indexmap::IndexSet<T, RandomState>;
