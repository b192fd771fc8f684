//! A buffer for code in which the operands of jumps have no size yet.

use super::{JumpForm, JumpStyle, sizing};

/// How many passes over all jumps are tried before [`sizing::settle`] takes over. Ordinary code
/// needs no more, and a pass is cheaper than that algorithm's tables.
const PLAIN_PASSES: usize = 4;

/// A position in code whose jumps are not yet sized.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct UnsizedPosition {
    /// How many bytes come before it, the operands of jumps aside.
    pub fixed: u32,
    /// How many operands of jumps come before it.
    pub jumps: u32,
}

/// The operand of a jump, which is left out of the buffer's bytes until its size is known.
pub(super) struct Jump {
    /// How many of the buffer's bytes come before it.
    pub fixed: u32,
    pub style: &'static JumpStyle,
    /// The index of its present form among those of its style.
    pub form: usize,
    pub target: UnsizedPosition,
}

impl Jump {
    pub(super) fn reach(&self) -> JumpForm {
        self.style.forms[self.form]
    }

    pub(super) fn size(&self) -> u32 {
        self.reach().bytes.into()
    }

    pub(super) fn can_grow(&self) -> bool {
        self.form + 1 < self.style.forms.len()
    }

    /// Returns the value of the operand, given that this is jump number `index` and that `position`
    /// says where things stand.
    #[inline]
    pub(super) fn operand(&self, index: usize, position: impl Fn(UnsizedPosition) -> u32) -> i64 {
        let target = i64::from(position(self.target));
        if !self.style.relative {
            return target;
        }

        let end = UnsizedPosition {
            fixed: self.fixed,
            jumps: index as u32 + 1,
        };
        target - i64::from(position(end))
    }
}

/// The bytes of one function, with the operands of its jumps kept apart.
#[derive(Default)]
pub(super) struct CodeBuffer {
    pub bytes: Vec<u8>,
    pub jumps: Vec<Jump>,
    /// At index n, the total size of the first n operands. It is valid after
    /// [`CodeBuffer::finish`].
    sizes_before: Vec<u32>,
}

impl CodeBuffer {
    /// Returns the position of whatever is appended next.
    #[inline]
    pub(super) fn here(&self) -> UnsizedPosition {
        UnsizedPosition {
            fixed: self.bytes.len() as u32,
            jumps: self.jumps.len() as u32,
        }
    }

    /// Appends the operand of a jump. Its `target` must be set before [`CodeBuffer::finish`].
    #[inline]
    pub(super) fn jump(&mut self, style: &'static JumpStyle, shortest_form: usize) {
        self.jumps.push(Jump {
            fixed: self.bytes.len() as u32,
            style,
            form: shortest_form,
            target: UnsizedPosition::default(),
        });
    }

    pub(super) fn clear(&mut self) {
        self.bytes.clear();
        self.jumps.clear();
    }

    /// Sizes the jumps and returns the code. A jump that no form can hold is written with the
    /// operand 0, and its index and distance are passed to `too_far`.
    pub(super) fn finish(&mut self, mut too_far: impl FnMut(usize, i64)) -> Vec<u8> {
        self.size_jumps();

        let operand_bytes = self.sizes_before[self.jumps.len()] as usize;
        let mut code = Vec::with_capacity(self.bytes.len() + operand_bytes);
        let mut copied = 0;
        for (index, jump) in self.jumps.iter().enumerate() {
            code.extend_from_slice(&self.bytes[copied..jump.fixed as usize]);
            copied = jump.fixed as usize;

            let mut operand = jump.operand(index, |at| self.position(at));
            if !jump.reach().holds(operand) {
                too_far(index, operand);
                operand = 0;
            }
            (jump.style.write)(&mut code, operand, jump.form);
        }
        code.extend_from_slice(&self.bytes[copied..]);
        code
    }

    /// Returns where a position has ended up. It is valid after [`CodeBuffer::finish`].
    #[inline]
    pub(super) fn position(&self, at: UnsizedPosition) -> u32 {
        at.fixed + self.sizes_before[at.jumps as usize]
    }

    /// Gives each jump the shortest form that reaches its target. Jumps start short and only ever
    /// grow, so the process ends.
    fn size_jumps(&mut self) {
        for _ in 0..PLAIN_PASSES {
            self.add_up_sizes();
            let has_grown = self.grow_short_jumps();
            if !has_grown {
                return;
            }
        }

        sizing::settle(&mut self.jumps);
        self.add_up_sizes();
    }

    fn add_up_sizes(&mut self) {
        self.sizes_before.clear();
        self.sizes_before.push(0);

        let mut total = 0;
        for jump in &self.jumps {
            total += jump.size();
            self.sizes_before.push(total);
        }
    }

    /// Lengthens each jump that does not fit as things stand, and returns whether there was one.
    fn grow_short_jumps(&mut self) -> bool {
        let mut has_grown = false;
        for index in 0..self.jumps.len() {
            let jump = &self.jumps[index];
            if !jump.can_grow() {
                continue;
            }

            let operand = jump.operand(index, |at| self.position(at));
            if !jump.reach().holds(operand) {
                self.jumps[index].form += 1;
                has_grown = true;
            }
        }
        has_grown
    }
}
