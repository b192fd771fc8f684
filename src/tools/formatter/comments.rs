//! Keeping comments that follow code lined up as their author had them.

const TAB_STOP: usize = 8;

/// Returns the columns that `text` takes at the start of a line.
pub(super) fn width(text: &[u8]) -> usize {
    let mut column = 0;
    for byte in text {
        match byte {
            b'\t' => column += TAB_STOP - column % TAB_STOP,
            // These bytes continue a character of UTF-8.
            0x80..0xc0 => {}
            _ => column += 1,
        }
    }
    column
}

/// A comment after code, or one that continues it on the next line.
pub(super) struct Trailing {
    /// Its place among all comments.
    pub number: usize,
    /// Its place among the lines written.
    pub row: usize,
    /// How many empty lines come before it, so that it lines up only within its paragraph.
    pub paragraph: usize,
    pub old_column: usize,
    pub old_code_width: usize,
    pub new_code_width: usize,
}

/// Splits the comments into runs that shared a column, and so will again.
pub(super) fn aligned_groups(comments: &[Trailing]) -> impl Iterator<Item = &[Trailing]> {
    comments.chunk_by(|a, b| a.paragraph == b.paragraph && a.old_column == b.old_column)
}

/// Returns the column for a group, which is as far from the longest of its lines as before.
pub(super) fn new_column(group: &[Trailing]) -> usize {
    let mut old_width = 0;
    let mut new_width = 0;
    for comment in group {
        old_width = old_width.max(comment.old_code_width);
        new_width = new_width.max(comment.new_code_width);
    }

    let gap = group[0].old_column - old_width;
    new_width + gap.max(1)
}
