//! From notes in the order of reading to rows in the order of the file.

use std::ops::Range;

use crate::binary::Note;
use crate::source::Escaped;

/// A group, a field or a run of unexplained bytes in a [`Dump`](super::Dump). A group is followed
/// by its members, which are one deeper.
#[derive(Clone, Debug)]
pub struct DumpRow {
    pub(super) bytes: Range<usize>,
    pub(super) depth: usize,
    pub(super) meaning: Meaning,
}

impl DumpRow {
    /// The offsets that it covers. The bit fields of one byte all have the same.
    pub fn range(&self) -> Range<usize> {
        self.bytes.clone()
    }

    /// How many groups it is in.
    pub fn depth(&self) -> usize {
        self.depth
    }

    /// Whether it is a group.
    pub fn is_group(&self) -> bool {
        matches!(self.meaning, Meaning::Group { .. })
    }

    /// The name of a group or a field. Unexplained bytes have none.
    pub fn name(&self) -> Option<String> {
        match &self.meaning {
            Meaning::Group { name } | Meaning::Field { name, .. } => {
                Some(Escaped(name).to_string())
            }
            Meaning::Unexplained => None,
        }
    }

    /// What a field means, safe to print.
    pub fn value(&self) -> Option<String> {
        match &self.meaning {
            Meaning::Field { value, .. } => Some(Escaped(value).to_string()),
            Meaning::Group { .. } | Meaning::Unexplained => None,
        }
    }
}

#[derive(Clone, Debug)]
pub(super) enum Meaning {
    Group {
        name: String,
    },
    Field {
        name: String,
        value: String,
    },
    /// Bytes that no field covers.
    Unexplained,
}

/// Sorts the members of each group by offset, and adds a row for each run of bytes left over.
pub(super) fn arrange(mut notes: Vec<Note>, file_size: usize) -> Vec<DumpRow> {
    // A note on a damaged file can reach past its end.
    for Note { bytes, .. } in &mut notes {
        bytes.end = bytes.end.min(file_size);
        bytes.start = bytes.start.min(bytes.end);
    }
    let ends = subtree_ends(&notes);
    fit_groups(&mut notes, &ends);
    let mut gaps = gaps(&notes, file_size).into_iter().peekable();

    // The stack holds the members still to come of each open group. The file decides how deep
    // groups nest, so this does not recurse.
    let mut rows = Vec::with_capacity(notes.len());
    let mut open = vec![in_file_order(&notes, &ends, 0..notes.len())];
    while let Some(siblings) = open.last_mut() {
        let Some(index) = siblings.next() else {
            open.pop();
            continue;
        };
        let depth = open.len() - 1;
        let bytes = notes[index].bytes.clone();

        while let Some(gap) = gaps.next_if(|gap| gap.end <= bytes.start) {
            rows.push(unexplained(gap, depth));
        }

        let name = std::mem::take(&mut notes[index].name);
        let meaning = match notes[index].value.take() {
            Some(value) => Meaning::Field { name, value },
            None => {
                open.push(in_file_order(&notes, &ends, index + 1..ends[index]));
                Meaning::Group { name }
            }
        };
        rows.push(DumpRow {
            bytes,
            depth,
            meaning,
        });
    }

    rows.extend(gaps.map(|gap| unexplained(gap, 0)));
    rows
}

fn unexplained(bytes: Range<usize>, depth: usize) -> DumpRow {
    DumpRow {
        bytes,
        depth,
        meaning: Meaning::Unexplained,
    }
}

fn is_group(note: &Note) -> bool {
    note.value.is_none()
}

/// Returns, for each note, the index of the first one after it that is not inside it.
fn subtree_ends(notes: &[Note]) -> Vec<usize> {
    let mut ends = vec![0; notes.len()];

    // Going backwards, the ends of a group's members are known, so each is skipped whole.
    for (index, note) in notes.iter().enumerate().rev() {
        let mut end = index + 1;
        if is_group(note) {
            while notes.get(end).is_some_and(|next| next.depth > note.depth) {
                end = ends[end];
            }
        }
        ends[index] = end;
    }
    ends
}

/// Returns the indices of the outermost notes among `within`.
fn members(ends: &[usize], within: Range<usize>) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(within.start), |&index| ends.get(index).copied())
        .take_while(move |&index| index < within.end)
}

/// Makes each group span its members, which may have been read from anywhere in the file.
fn fit_groups(notes: &mut [Note], ends: &[usize]) {
    // Going backwards fits the inner groups first.
    for index in (0..notes.len()).rev() {
        if !is_group(&notes[index]) {
            continue;
        }

        let start = notes[index].bytes.start;
        let spanned = members(ends, index + 1..ends[index])
            .map(|member| notes[member].bytes.clone())
            .filter(|bytes| !bytes.is_empty())
            .reduce(|a, b| a.start.min(b.start)..a.end.max(b.end));
        notes[index].bytes = spanned.unwrap_or(start..start);
    }
}

/// Returns the outermost notes among `within` by offset. At one offset, the empty come first.
fn in_file_order(
    notes: &[Note],
    ends: &[usize],
    within: Range<usize>,
) -> std::vec::IntoIter<usize> {
    let mut siblings: Vec<usize> = members(ends, within).collect();
    siblings.sort_by_key(|&index| {
        let bytes = &notes[index].bytes;
        (bytes.start, !bytes.is_empty())
    });
    siblings.into_iter()
}

/// Returns the runs of bytes that no field covers, in order.
fn gaps(notes: &[Note], file_size: usize) -> Vec<Range<usize>> {
    let fields = notes.iter().filter(|note| !is_group(note));
    let mut covered: Vec<_> = fields.map(|field| field.bytes.clone()).collect();
    covered.sort_unstable_by_key(|bytes| bytes.start);

    let mut gaps = Vec::new();
    let mut reached = 0;
    for bytes in covered {
        if bytes.start > reached {
            gaps.push(reached..bytes.start);
        }
        reached = reached.max(bytes.end);
    }
    if reached < file_size {
        gaps.push(reached..file_size);
    }
    gaps
}
