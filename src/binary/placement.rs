//! Files whose parts are found by offset, and so can lie in any order, apart or overlapping.
//! A list of [`Placement`]s keeps such a layout without fixing a single offset, so it still holds
//! after the parts change size.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::ops::Range;

use crate::diagnostic::{Code, RawDiagnostic, Result};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Placement<Part> {
    /// It starts `overlap` bytes before the end of all that is placed so far.
    Part { part: Part, overlap: usize },
    /// Bytes that belong to no part.
    Gap(Vec<u8>),
}

/// The layout of `file[start..]`, or nothing if the parts lie back to back as `usual` lists them.
pub(crate) fn placements<Part: Copy>(
    file: &[u8],
    start: usize,
    mut usual: Vec<(Part, Range<usize>)>,
) -> Vec<Placement<Part>> {
    let packed = usual.iter().try_fold(start, |end, (_, range)| {
        (range.start == end).then_some(range.end)
    });
    if packed == Some(file.len()) {
        return Vec::new();
    }
    usual.sort_by_key(|(_, range)| (range.start, !range.is_empty()));
    let mut layout = Vec::new();
    let mut end = start;
    for (part, range) in usual {
        if range.start > end {
            layout.push(Placement::Gap(file[end..range.start].to_vec()));
        }
        layout.push(Placement::Part {
            part,
            overlap: end.saturating_sub(range.start),
        });
        end = end.max(range.end);
    }
    layout.extend((end < file.len()).then(|| Placement::Gap(file[end..].to_vec())));
    layout
}

/// Offsets for every part, and then the file they make.
pub(crate) struct Arrangement<Part> {
    /// Sorted by part. Most lookups come in that order, so this beats a hash table.
    offsets: Vec<(Part, usize)>,
    /// Each part with its offset, in the order in which they must be written.
    order: Vec<(Placement<Part>, usize)>,
    size: usize,
}

impl<Part: Copy + Ord + Display> Arrangement<Part> {
    /// Follows `layout` from `start`. Parts that it leaves out come after it in their `usual` order,
    /// which lists every part with its size; parts that no longer exist are passed over.
    pub(crate) fn new(
        start: usize,
        layout: &[Placement<Part>],
        usual: &[(Part, usize)],
    ) -> Result<Self> {
        let mut unplaced: BTreeMap<_, _> = usual
            .iter()
            .copied()
            .filter(|_| !layout.is_empty())
            .collect();
        let mut arranged = Arrangement {
            offsets: Vec::new(),
            order: Vec::new(),
            size: start,
        };
        for placement in layout {
            match *placement {
                Placement::Gap(ref bytes) => {
                    arranged.order.push((placement.clone(), arranged.size));
                    arranged.size += bytes.len();
                }
                Placement::Part { part, overlap } => {
                    unplaced
                        .remove(&part)
                        .map_or(Ok(()), |size| arranged.place(part, size, overlap))?;
                }
            }
        }
        for &(part, size) in usual
            .iter()
            .filter(|(part, _)| layout.is_empty() || unplaced.contains_key(part))
        {
            arranged.place(part, size, 0)?;
        }
        arranged.offsets.sort_unstable();
        Ok(arranged)
    }

    fn place(&mut self, part: Part, size: usize, overlap: usize) -> Result<()> {
        let early = || {
            RawDiagnostic::new(
                Code::Range,
                format!("the overlap puts {part} before the start"),
            )
        };
        let offset = self.size.checked_sub(overlap).ok_or_else(early)?;
        self.offsets.push((part, offset));
        self.order.push((Placement::Part { part, overlap }, offset));
        self.size = self.size.max(offset + size);
        Ok(())
    }

    /// `part` must be one of those listed.
    pub(crate) fn offset(&self, part: Part) -> usize {
        self.offsets[self.offsets.partition_point(|&(other, _)| other < part)].1
    }

    /// The offset of the end, `start` included.
    pub(crate) fn size(&self) -> usize {
        self.size
    }

    /// Appends everything to `out`, which holds the first `start` bytes. `write` appends one part.
    pub(crate) fn write(
        &self,
        out: &mut Vec<u8>,
        mut write: impl FnMut(Part, &mut Vec<u8>),
    ) -> Result<()> {
        out.reserve(self.size.saturating_sub(out.len()));
        for (placement, offset) in &self.order {
            let end = out.len();
            match placement {
                Placement::Gap(bytes) => out.extend_from_slice(bytes),
                &Placement::Part { part, .. } => {
                    write(part, out);
                    let shared = (end - offset).min(out.len() - end);
                    if out[*offset..offset + shared] != out[end..end + shared] {
                        let message = format!("{part} overlaps other bytes, and differs from them");
                        let help = "remove its `overlap` from the `.layout` block";
                        return Err(RawDiagnostic::new(Code::Mismatch, message).help(help));
                    }
                    out.drain(end..end + shared);
                }
            }
        }
        Ok(())
    }
}
