//! The link map, which lists what the output holds and which input each item came from.

use std::fmt::Write;

use crate::debug_info::ItemKind;
use crate::source::{Escaped, Excerpt};

/// One line of the map.
pub(crate) struct MapEntry {
    pub kind: ItemKind,
    /// Its name as it would be written in source; empty if it has none.
    pub name: String,
    /// Its index in the output; `None` if `--gc` removed it.
    pub index: Option<usize>,
    /// The bytes it takes, or took, in the file.
    pub size: usize,
    /// The unit that it came from; `None` for what the linker made itself.
    pub unit: Option<usize>,
}

impl MapEntry {
    /// What to call a string that has no name: its start, in quotes.
    pub(crate) fn literal(text: &[u8]) -> String {
        format!("\"{}\"", Excerpt(text))
    }
}

/// Returns two tables with tab-separated columns: what was kept, and what was removed.
pub(crate) fn render_map(mut entries: Vec<MapEntry>, inputs: &[String]) -> String {
    entries.sort_by_key(|entry| (entry.index.is_none(), entry.kind, entry.index));
    let kept_count = entries.partition_point(|entry| entry.index.is_some());
    let (kept, removed) = entries.split_at(kept_count);

    let mut text = "# kind\tindex\tsize\tinput\tname\n".to_owned();
    for entry in kept {
        write_row(entry, inputs, &mut text);
    }

    if !removed.is_empty() {
        text += "# removed by --gc\n";
    }
    for entry in removed {
        write_row(entry, inputs, &mut text);
    }
    text
}

fn write_row(entry: &MapEntry, inputs: &[String], text: &mut String) {
    const ABSENT: &str = "-";

    let kind = entry.kind.noun();
    let index = match entry.index {
        Some(index) => index.to_string(),
        None => ABSENT.to_owned(),
    };
    let size = entry.size;
    let input = entry.unit.and_then(|unit| inputs.get(unit));
    let input = Escaped(input.map_or(ABSENT, String::as_str));
    let name = Escaped(if entry.name.is_empty() {
        ABSENT
    } else {
        &entry.name
    });

    // Writing to a string cannot fail.
    let _ = writeln!(text, "{kind}\t{index}\t{size}\t{input}\t{name}");
}
