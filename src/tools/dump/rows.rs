//! From notes in the order of reading to rows in the order of the file.

use std::ops::Range;

use crate::binary::Note;

/// A group is followed by its members, which are one deeper.
pub(super) struct Row {
    pub bytes: Range<usize>,
    pub depth: usize,
    pub meaning: Meaning,
}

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
pub(super) fn arrange(mut notes: Vec<Note>, file_size: usize) -> Vec<Row> {
    for Note { bytes, .. } in &mut notes {
        let end = bytes.end.min(file_size);
        *bytes = bytes.start.min(end)..end;
    }
    let ends = subtree_ends(&notes);
    fit_groups(&mut notes, &ends);
    let mut gaps = gaps(&notes, file_size).into_iter().peekable();
    let unexplained = |bytes, depth| Row {
        bytes,
        depth,
        meaning: Meaning::Unexplained,
    };

    let mut rows = Vec::with_capacity(notes.len());
    let mut open = vec![in_file_order(&notes, &ends, 0..notes.len())];
    while let Some(siblings) = open.last_mut() {
        let Some(index) = siblings.next() else {
            open.pop();
            continue;
        };
        let depth = open.len() - 1;
        let note = &mut notes[index];
        let (bytes, name) = (note.bytes.clone(), std::mem::take(&mut note.name));
        while let Some(gap) = gaps.next_if(|gap| gap.end <= bytes.start) {
            rows.push(unexplained(gap, depth));
        }
        let meaning = match note.value.take() {
            Some(value) => Meaning::Field { name, value },
            None => {
                open.push(in_file_order(&notes, &ends, index + 1..ends[index]));
                Meaning::Group { name }
            }
        };
        rows.push(Row {
            bytes,
            depth,
            meaning,
        });
    }
    rows.extend(gaps.map(|gap| unexplained(gap, 0)));
    rows
}

/// For each note, the index of the first one after it that is not inside it.
fn subtree_ends(notes: &[Note]) -> Vec<usize> {
    let mut ends: Vec<_> = (1..=notes.len()).collect();
    for (index, group) in notes
        .iter()
        .enumerate()
        .rev()
        .filter(|(_, note)| note.value.is_none())
    {
        while notes
            .get(ends[index])
            .is_some_and(|next| next.depth > group.depth)
        {
            ends[index] = ends[ends[index]];
        }
    }
    ends
}

/// The outermost notes among `within`.
fn members(ends: &[usize], within: Range<usize>) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(within.start), |&index| ends.get(index).copied())
        .take_while(move |&index| index < within.end)
}

/// Makes each group span its members, which may have been read from anywhere in the file.
fn fit_groups(notes: &mut [Note], ends: &[usize]) {
    for index in (0..notes.len()).rev() {
        if notes[index].value.is_none() {
            let start = notes[index].bytes.start;
            notes[index].bytes = members(ends, index + 1..ends[index])
                .map(|member| notes[member].bytes.clone())
                .filter(|bytes| !bytes.is_empty())
                .reduce(|a, b| a.start.min(b.start)..a.end.max(b.end))
                .unwrap_or(start..start);
        }
    }
}

fn in_file_order(
    notes: &[Note],
    ends: &[usize],
    within: Range<usize>,
) -> std::vec::IntoIter<usize> {
    let mut siblings: Vec<_> = members(ends, within).collect();
    siblings.sort_by_key(|&index| (notes[index].bytes.start, !notes[index].bytes.is_empty()));
    siblings.into_iter()
}

fn gaps(notes: &[Note], file_size: usize) -> Vec<Range<usize>> {
    let fields = notes.iter().filter(|note| note.value.is_some());
    let mut covered: Vec<_> = fields
        .map(|field| (field.bytes.start, field.bytes.end))
        .collect();
    covered.sort_unstable();
    let mut gaps = Vec::new();
    let mut reached = 0;
    for (start, end) in covered.into_iter().chain([(file_size, file_size)]) {
        gaps.extend((start > reached).then_some(reached..start));
        reached = reached.max(end);
    }
    gaps
}
