//! A short, escaped difference between two texts.

use similar::{Algorithm, Change, ChangeTag, capture_diff_slices, group_diff_ops};

use crate::source::Escaped;

const CONTEXT_LINES: usize = 2;
/// Only this many lines from the first difference are compared, which bounds the time.
const COMPARED_LINES: usize = 1000;
const SHOWN_LINES: usize = 60;
/// Longer runs of removed or added lines are cut, so that both sides get shown.
const SHOWN_IN_A_ROW: usize = 20;
const SHOWN_BYTES: usize = 160;

/// Returns the lines of `old` marked `-` and those of `new` marked `+`. Each hunk is headed by the
/// number of its first line in `old`.
pub(crate) fn diff(old: &[u8], new: &[u8]) -> String {
    let equal_lines = common_prefix(lines(old), lines(new));
    let skipped = equal_lines.saturating_sub(CONTEXT_LINES);
    let old: Vec<&[u8]> = lines(old).skip(skipped).take(COMPARED_LINES).collect();
    let new: Vec<&[u8]> = lines(new).skip(skipped).take(COMPARED_LINES).collect();
    let first_difference = FirstDifference::at(equal_lines - skipped, &old, &new);

    let mut out = Vec::new();
    let operations = capture_diff_slices(Algorithm::Myers, &old, &new);
    for hunk in group_diff_ops(operations, CONTEXT_LINES) {
        let start = hunk.first().map_or(0, |first| first.old_range().start);
        out.push(format!("@@ line {}", skipped + start + 1));

        let changes: Vec<_> = hunk
            .iter()
            .flat_map(|operation| operation.iter_changes(&old, &new))
            .collect();
        for run in changes.chunk_by(|a, b| a.tag() == b.tag()) {
            for change in run.iter().take(SHOWN_IN_A_ROW) {
                out.push(show_change(change, &first_difference));
            }
            if run.len() > SHOWN_IN_A_ROW {
                out.push("…".to_owned());
            }
        }
    }

    if out.len() > SHOWN_LINES {
        out.truncate(SHOWN_LINES);
        out.push("… and more".to_owned());
    }
    out.join("\n") + "\n"
}

/// The first pair of lines that differ. If they are long, both are shown from near the byte that
/// differs.
struct FirstDifference {
    line: usize,
    shown_from: usize,
}

impl FirstDifference {
    fn at(line: usize, old: &[&[u8]], new: &[&[u8]]) -> Self {
        let column = match (old.get(line), new.get(line)) {
            (Some(old), Some(new)) => common_prefix(old.iter(), new.iter()),
            _ => 0,
        };
        let shown_from = if column < SHOWN_BYTES {
            0
        } else {
            column - SHOWN_BYTES / 2
        };
        FirstDifference { line, shown_from }
    }
}

/// Counts the items at the start of two sequences that are equal.
fn common_prefix<T: PartialEq>(
    old: impl Iterator<Item = T>,
    new: impl Iterator<Item = T>,
) -> usize {
    old.zip(new).take_while(|(old, new)| old == new).count()
}

fn lines(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split_inclusive(|&byte| byte == b'\n')
}

fn show_change(change: &Change<&[u8]>, first: &FirstDifference) -> String {
    let (sign, line) = match change.tag() {
        ChangeTag::Equal => (' ', None),
        ChangeTag::Delete => ('-', change.old_index()),
        ChangeTag::Insert => ('+', change.new_index()),
    };
    let is_first = line == Some(first.line);
    let from = if is_first { first.shown_from } else { 0 };
    format!("{sign}{}", show_line(change.value(), from))
}

/// Shows part of a line, starting at the byte `from`.
fn show_line(line: &[u8], from: usize) -> String {
    // A difference at the end of a line would otherwise be invisible.
    let (text, end) = match line.strip_suffix(b"\n") {
        Some(text) if text.ends_with(b" ") => (text, "\\n"),
        Some(text) => (text, ""),
        None => (line, " (no line feed)"),
    };

    let to = text.len().min(from + SHOWN_BYTES);
    let before = if from > 0 { "…" } else { "" };
    let after = if to < text.len() { "…" } else { end };
    format!("{before}{}{after}", Escaped(&text[from.min(to)..to]))
}
