//! Files whose parts are found by offset, and so can lie in any order, apart or overlapping.
//! A list of [`Placement`]s keeps such a layout without fixing a single offset, so it still holds
//! after the parts change size.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::ops::Range;

use crate::diagnostic::{Code, RawDiagnostic, Result};

/// What comes next in a file.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Placement<Part> {
    /// A part, which starts `overlap` bytes before the end of all that is placed so far.
    Part { part: Part, overlap: usize },
    /// Bytes that belong to no part.
    Gap(Vec<u8>),
}

/// Returns the layout of `file[start..]`, which is empty if the parts lie back to back in the order
/// in which `usual` lists them.
pub(crate) fn placements<Part: Copy>(
    file: &[u8],
    start: usize,
    mut usual: Vec<(Part, Range<usize>)>,
) -> Vec<Placement<Part>> {
    if is_packed(&usual, start..file.len()) {
        return Vec::new();
    }

    // An empty part goes before another at the same offset, so that it needs no overlap.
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
    if end < file.len() {
        layout.push(Placement::Gap(file[end..].to_vec()));
    }
    layout
}

/// Whether the parts, in this order, fill `space` with no gap and no overlap.
fn is_packed<Part>(parts: &[(Part, Range<usize>)], space: Range<usize>) -> bool {
    let mut end = space.start;
    for (_, range) in parts {
        if range.start != end {
            return false;
        }
        end = range.end;
    }
    end == space.end
}

/// The offset of every part of a file that is about to be written.
pub(crate) struct Arrangement<Part> {
    /// Each part with its offset, sorted by part. Most lookups come in that order, so this beats a
    /// hash table.
    offsets: Vec<(Part, usize)>,
    /// Each part or gap with its offset, in the order in which they must be written.
    order: Vec<(Placement<Part>, usize)>,
    size: usize,
}

impl<Part: Copy + Ord + Display> Arrangement<Part> {
    /// Follows `layout` from the offset `start`. `usual` lists every part with its size, and gives
    /// the order of those that `layout` leaves out. Parts that no longer exist are passed over.
    pub(crate) fn new(
        start: usize,
        layout: &[Placement<Part>],
        usual: &[(Part, usize)],
    ) -> Result<Self> {
        let mut arranged = Arrangement {
            offsets: Vec::new(),
            order: Vec::new(),
            size: start,
        };

        if layout.is_empty() {
            // Nearly every file has no layout, and is spared the table of unplaced parts.
            for &(part, size) in usual {
                arranged.place(part, size, 0)?;
            }
        } else {
            arranged.follow(layout, usual)?;
        }

        arranged.offsets.sort_unstable();
        Ok(arranged)
    }

    /// Places what `layout` lists, and then the parts that it leaves out.
    fn follow(&mut self, layout: &[Placement<Part>], usual: &[(Part, usize)]) -> Result<()> {
        let mut unplaced: BTreeMap<Part, usize> = usual.iter().copied().collect();
        for placement in layout {
            match placement {
                Placement::Gap(bytes) => {
                    self.order.push((placement.clone(), self.size));
                    self.size += bytes.len();
                }
                &Placement::Part { part, overlap } => {
                    if let Some(size) = unplaced.remove(&part) {
                        self.place(part, size, overlap)?;
                    }
                }
            }
        }

        for &(part, size) in usual {
            if unplaced.contains_key(&part) {
                self.place(part, size, 0)?;
            }
        }
        Ok(())
    }

    fn place(&mut self, part: Part, size: usize, overlap: usize) -> Result<()> {
        let Some(offset) = self.size.checked_sub(overlap) else {
            let message = format!("the overlap puts {part} before the start");
            return Err(RawDiagnostic::new(Code::Range, message));
        };

        self.offsets.push((part, offset));
        self.order.push((Placement::Part { part, overlap }, offset));
        self.size = self.size.max(offset + size);
        Ok(())
    }

    /// Returns the offset of a part, which must be one of those listed.
    pub(crate) fn offset(&self, part: Part) -> usize {
        let index = self.offsets.partition_point(|&(other, _)| other < part);
        let (_, offset) = self.offsets[index];
        offset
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
            match placement {
                Placement::Gap(bytes) => out.extend_from_slice(bytes),
                &Placement::Part { part, .. } => {
                    let appended_at = out.len();
                    write(part, out);
                    remove_overlap(out, part, *offset, appended_at)?;
                }
            }
        }
        Ok(())
    }
}

/// Moves a part that has been appended to `out` back to its `offset`, by removing its first bytes.
/// Fails unless those equal the bytes that they overlap.
fn remove_overlap(
    out: &mut Vec<u8>,
    part: impl Display,
    offset: usize,
    appended_at: usize,
) -> Result<()> {
    let part_size = out.len() - appended_at;
    let shared = (appended_at - offset).min(part_size);
    let earlier = offset..offset + shared;
    let repeated = appended_at..appended_at + shared;

    if out[earlier] != out[repeated.clone()] {
        let message = format!("{part} overlaps other bytes, and differs from them");
        let help = "remove its `overlap` from the `.layout` block";
        return Err(RawDiagnostic::new(Code::Mismatch, message).help(help));
    }
    out.drain(repeated);
    Ok(())
}
