//! Sizing jumps in code where one growth leads to another (branch relaxation).
//!
//! A growth makes us look again only at the jumps that it can have pushed out of reach, and
//! positions come from a Fenwick tree. So even a chain in which each jump pushes out the next takes
//! O(n log n), where repeated passes over all jumps would take O(n²).

use std::collections::{BTreeMap, BinaryHeap};

use super::buffer::{Jump, UnsizedPosition};

/// Lengthens jumps until each reaches its target or has its longest form.
pub(super) fn settle(jumps: &mut [Jump]) {
    let mut sizer = Sizer::new(jumps);
    while let Some(index) = sizer.take_short_jump() {
        sizer.grow(index);
    }
}

/// The sizes of the jumps' operands, as a Fenwick tree: changing one size and adding up the first
/// n both take logarithmic time.
struct OperandSizes {
    /// Node n holds the sum of the `lowest_bit(n)` sizes that end with the nth. Node 0 is unused.
    nodes: Vec<u32>,
}

impl OperandSizes {
    fn new(count: usize) -> Self {
        OperandSizes {
            nodes: vec![0; count + 1],
        }
    }

    fn add(&mut self, index: usize, bytes: u32) {
        let mut node = index + 1;
        while node < self.nodes.len() {
            self.nodes[node] += bytes;
            node += lowest_bit(node);
        }
    }

    /// Returns where a position stands with the present sizes.
    fn position(&self, at: UnsizedPosition) -> u32 {
        let mut position = at.fixed;
        let mut node = at.jumps as usize;
        while node > 0 {
            position += self.nodes[node];
            node -= lowest_bit(node);
        }
        position
    }
}

fn lowest_bit(number: usize) -> usize {
    number & number.wrapping_neg()
}

/// The jumps, with worklists of those that may have to grow.
struct Sizer<'a> {
    jumps: &'a mut [Jump],
    sizes: OperandSizes,
    /// The absolute jumps that can still grow, grouped by the largest value of their form. Each
    /// group has the furthest target on top: if that jump fits, so do the rest.
    absolute: BTreeMap<i64, BinaryHeap<(UnsizedPosition, usize)>>,
    /// The relative jumps to look at again.
    relative: Vec<usize>,
    /// Whether each jump is in `relative`.
    is_queued: Vec<bool>,
    /// No relative jump that fits and can still grow spans more bytes than this.
    window: i64,
}

impl<'a> Sizer<'a> {
    fn new(jumps: &'a mut [Jump]) -> Self {
        let count = jumps.len();
        let mut sizer = Sizer {
            jumps,
            sizes: OperandSizes::new(count),
            absolute: BTreeMap::new(),
            relative: Vec::new(),
            is_queued: vec![false; count],
            window: 0,
        };

        for index in 0..count {
            sizer.sizes.add(index, sizer.jumps[index].size());
            sizer.enqueue(index);
        }
        sizer
    }

    fn fits(&self, index: usize) -> bool {
        let jump = &self.jumps[index];
        let operand = jump.operand(index, |at| self.sizes.position(at));
        jump.reach().holds(operand)
    }

    /// Puts a jump on its worklist, unless it has its longest form.
    fn enqueue(&mut self, index: usize) {
        let jump = &self.jumps[index];
        if !jump.can_grow() {
            return;
        }

        let reach = jump.reach();
        if !jump.style.relative {
            let group = self.absolute.entry(reach.max).or_default();
            group.push((jump.target, index));
        } else if !self.is_queued[index] {
            self.is_queued[index] = true;
            self.relative.push(index);
            self.window = self.window.max(reach.max).max(-reach.min);
        }
    }

    /// Takes a jump that does not reach its target off the worklists, if there is one.
    fn take_short_jump(&mut self) -> Option<usize> {
        while let Some(index) = self.relative.pop() {
            self.is_queued[index] = false;
            if !self.fits(index) {
                return Some(index);
            }
        }

        let (limit, index) = self.absolute.iter().find_map(|(&limit, group)| {
            let &(_, furthest) = group.peek()?;
            (!self.fits(furthest)).then_some((limit, furthest))
        })?;
        self.absolute.get_mut(&limit)?.pop();
        Some(index)
    }

    /// Gives a jump its next form, and queues the jumps that this may push out of reach.
    fn grow(&mut self, index: usize) {
        let jump = &mut self.jumps[index];
        let old_size = jump.size();
        jump.form += 1;
        self.sizes.add(index, jump.size() - old_size);
        self.enqueue(index);

        // Only a relative jump that spans this one is affected, and any such is within the window.
        if self.window == 0 {
            return;
        }
        let here = i64::from(self.jumps[index].fixed);
        let lowest = here - self.window;
        let highest = here + self.window;
        let start = self
            .jumps
            .partition_point(|jump| i64::from(jump.fixed) < lowest);
        let end = self
            .jumps
            .partition_point(|jump| i64::from(jump.fixed) <= highest);
        for near in start..end {
            if self.jumps[near].style.relative {
                self.enqueue(near);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::asm::buffer::CodeBuffer;
    use crate::asm::{JumpForm, JumpStyle};

    const FORMS: &[JumpForm] = &[
        JumpForm {
            bytes: 1,
            min: -128,
            max: 127,
        },
        JumpForm {
            bytes: 2,
            min: -32768,
            max: 32767,
        },
    ];
    const RELATIVE: JumpStyle = JumpStyle {
        relative: true,
        forms: FORMS,
        write: |out, value, form| out.extend_from_slice(&value.to_le_bytes()[..=form]),
    };
    const ABSOLUTE: JumpStyle = JumpStyle {
        relative: false,
        ..RELATIVE
    };

    /// Chooses the forms by the obvious quadratic method.
    fn forms_by_repeated_passes(jumps: &[Jump]) -> Vec<usize> {
        let mut forms = vec![0; jumps.len()];
        while let Some(index) = (0..jumps.len()).find(|&index| is_too_short(jumps, &forms, index)) {
            forms[index] = 1;
        }
        forms
    }

    fn is_too_short(jumps: &[Jump], forms: &[usize], index: usize) -> bool {
        let position = |fixed: u32, operands: usize| {
            let operand_bytes: usize = forms[..operands].iter().map(|form| form + 1).sum();
            i64::from(fixed) + operand_bytes as i64
        };

        let jump = &jumps[index];
        let mut operand = position(jump.target.fixed, jump.target.jumps as usize);
        if jump.style.relative {
            operand -= position(jump.fixed, index + 1);
        }
        forms[index] == 0 && i8::try_from(operand).is_err()
    }

    fn random_code(rng: &mut fastrand::Rng) -> CodeBuffer {
        let mut buffer = CodeBuffer::default();
        let mut starts = Vec::new();
        for _ in 0..60 {
            starts.push(buffer.here());
            buffer.bytes.extend(std::iter::repeat_n(0, rng.usize(1..6)));
            let style = if rng.u8(..4) == 0 {
                &ABSOLUTE
            } else {
                &RELATIVE
            };
            buffer.jump(style, 0);
        }

        for jump in &mut buffer.jumps {
            jump.target = starts[rng.usize(..starts.len())];
        }
        buffer
    }

    fn forms(jumps: &[Jump]) -> Vec<usize> {
        jumps.iter().map(|jump| jump.form).collect()
    }

    #[test]
    fn agrees_with_repeated_passes() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            let mut buffer = random_code(&mut rng);
            let expected = forms_by_repeated_passes(&buffer.jumps);

            // Plain passes settle most of these, so the sizer is also tried by itself.
            if rng.bool() {
                settle(&mut buffer.jumps);
                assert_eq!(forms(&buffer.jumps), expected);
            }

            buffer.finish(|index, _| panic!("jump {index} is out of reach"));
            assert_eq!(forms(&buffer.jumps), expected);
        }
    }
}
