//! Keeping comments that follow code lined up as their author had them.

const TAB_STOP: usize = 8;

/// The columns that `text` takes at the start of a line.
pub(super) fn width(text: &[u8]) -> usize {
    text.iter().fold(0, |column, byte| match byte {
        b'\t' => (column / TAB_STOP + 1) * TAB_STOP,
        0x80..0xc0 => column,
        _ => column + 1,
    })
}

/// A comment after code, or one that continues it on the next line.
pub(super) struct Trailing {
    /// Its place among the lines written.
    pub row: usize,
    /// How many empty lines come before it, so that it lines up only within its paragraph.
    pub paragraph: usize,
    pub old_column: usize,
    pub old_code_width: usize,
    pub new_code_width: usize,
}

/// The row and new column of each comment. Those that shared a column still do, as far from the
/// longest of their lines as before.
pub(super) fn columns(comments: &[Trailing]) -> impl Iterator<Item = (usize, usize)> {
    let groups =
        comments.chunk_by(|a, b| (a.paragraph, a.old_column) == (b.paragraph, b.old_column));
    groups.flat_map(|group| {
        let widest = |width: fn(&Trailing) -> usize| group.iter().map(width).max().unwrap_or(0);
        let gap = group[0].old_column - widest(|comment| comment.old_code_width);
        let column = widest(|comment| comment.new_code_width) + gap.max(1);
        group.iter().map(move |comment| (comment.row, column))
    })
}
