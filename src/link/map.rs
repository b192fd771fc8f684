//! The link map.

use std::fmt::Write;

use crate::debug_info::ItemKind;
use crate::source::{Escaped, Excerpt};

pub(crate) struct MapEntry {
    pub kind: ItemKind,
    /// As it would be written in source; empty if it has none.
    pub name: String,
    /// Its index in the output; `None` if `--gc` removed it.
    pub index: Option<usize>,
    /// The bytes it takes, or took, in the file.
    pub size: usize,
    /// `None` for what the linker made itself.
    pub unit: Option<usize>,
}

impl MapEntry {
    /// What to call a string that has no name: its start, in quotes.
    pub(crate) fn literal(text: &[u8]) -> String {
        format!("\"{}\"", Excerpt(text))
    }
}

/// Two tables with tab-separated columns: what was kept, and what was removed.
pub(crate) fn render_map(mut entries: Vec<MapEntry>, inputs: &[String]) -> String {
    entries.sort_by_key(|entry| (entry.index.is_none(), entry.kind, entry.index));
    let mut text = "# kind\tindex\tsize\tinput\tname\n".to_owned();
    let mut in_removed = false;
    for MapEntry {
        kind,
        name,
        index,
        size,
        unit,
    } in entries
    {
        if index.is_none() && !std::mem::replace(&mut in_removed, true) {
            text += "# removed by --gc\n";
        }
        let index = index.map_or("-".to_owned(), |index| index.to_string());
        let input = unit
            .and_then(|unit| inputs.get(unit))
            .map_or("-", String::as_str);
        let name = if name.is_empty() { "-" } else { &name };
        // Writing to a string cannot fail.
        let _ = writeln!(
            text,
            "{}\t{index}\t{size}\t{}\t{}",
            kind.noun(),
            Escaped(input),
            Escaped(name)
        );
    }
    text
}
