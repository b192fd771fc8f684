//! A short, escaped difference between two texts.

use similar::{Algorithm, ChangeTag, capture_diff_slices, group_diff_ops};

use crate::source::Escaped;

const CONTEXT_LINES: usize = 2;
/// Only this many lines from the first difference are compared, which bounds the time.
const COMPARED_LINES: usize = 1000;
const SHOWN_LINES: usize = 60;
/// Longer runs of removed or added lines are cut, so that both sides get shown.
const SHOWN_IN_A_ROW: usize = 20;
const SHOWN_BYTES: usize = 160;

/// Lines of `old` marked `-` and of `new` marked `+`, under the number of their first line in `old`.
pub(crate) fn diff(old: &[u8], new: &[u8]) -> String {
    let same = lines(old)
        .zip(lines(new))
        .take_while(|(old, new)| old == new)
        .count();
    let skipped = same.saturating_sub(CONTEXT_LINES);
    let window = |text| {
        lines(text)
            .skip(skipped)
            .take(COMPARED_LINES)
            .collect::<Vec<_>>()
    };
    let (old, new) = (window(old), window(new));
    // If the first lines that differ are long, both are shown from near the byte that differs.
    let first = same - skipped;
    let column = old.get(first).zip(new.get(first)).map_or(0, |(old, new)| {
        old.iter()
            .zip(*new)
            .take_while(|(old, new)| old == new)
            .count()
    });
    let from = if column < SHOWN_BYTES {
        0
    } else {
        column - SHOWN_BYTES / 2
    };

    let mut out = Vec::new();
    for group in group_diff_ops(
        capture_diff_slices(Algorithm::Myers, &old, &new),
        CONTEXT_LINES,
    ) {
        let start = group
            .first()
            .map_or(0, |operation| operation.old_range().start);
        out.push(format!("@@ line {}", skipped + start + 1));
        let changes: Vec<_> = group
            .iter()
            .flat_map(|op| op.iter_changes(&old, &new))
            .collect();
        for run in changes.chunk_by(|a, b| a.tag() == b.tag()) {
            for change in run.iter().take(SHOWN_IN_A_ROW) {
                let (sign, index) = match change.tag() {
                    ChangeTag::Equal => (' ', None),
                    ChangeTag::Delete => ('-', change.old_index()),
                    ChangeTag::Insert => ('+', change.new_index()),
                };
                let from = if index == Some(first) { from } else { 0 };
                out.push(format!("{sign}{}", show(change.value(), from)));
            }
            out.extend((run.len() > SHOWN_IN_A_ROW).then(|| "…".to_owned()));
        }
    }
    if out.len() > SHOWN_LINES {
        out.truncate(SHOWN_LINES);
        out.push("… and more".to_owned());
    }
    out.join("\n") + "\n"
}

fn lines(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split_inclusive(|&byte| byte == b'\n')
}

fn show(line: &[u8], from: usize) -> String {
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
