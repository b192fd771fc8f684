//! Help for the hot loops, which choose among operations with one large `match`.

/// A program counter over translated operations, the last of which must not fall through.
pub(crate) struct Cursor<'a, Op> {
    ops: &'a [Op],
    /// The index of the next operation.
    next: usize,
}

impl<'a, Op> Cursor<'a, Op> {
    #[inline(always)]
    pub(crate) fn new(ops: &'a [Op], next: usize) -> Self {
        assert!(!ops.is_empty());
        Cursor { ops, next }
    }

    /// Returns the next operation, and moves past it.
    #[inline(always)]
    pub(crate) fn fetch(&mut self) -> &'a Op {
        debug_assert!(self.next < self.ops.len());

        // The index is in range already. Clamping it takes the place of a bounds check, whose
        // branch would split the dispatch in two and cost every operation one more jump.
        let last = self.ops.len() - 1;
        let index = if self.next < last { self.next } else { last };
        self.next += 1;
        &self.ops[index]
    }

    #[inline(always)]
    pub(crate) fn jump(&mut self, to: usize) {
        self.next = to;
    }

    /// Jumps, or else goes on after skipping some operations.
    #[inline(always)]
    pub(crate) fn branch(&mut self, is_taken: bool, to: usize, skipped: usize) {
        if is_taken {
            // This keeps it a branch, which the processor can run ahead of, and not a conditional
            // move.
            std::hint::black_box(());
            self.next = to;
        } else {
            self.next += skipped;
        }
    }

    /// The index of the next operation.
    #[inline(always)]
    pub(crate) fn position(&self) -> usize {
        self.next
    }
}

/// Stores why a hot loop stops, just before its `break`.
///
/// If the loop were to break with the value, the compiler would load the constants of its simplest
/// exits before every choice of an operation, in case that turned out to be one of them.
#[cold]
#[inline(never)]
pub(crate) fn record<T>(place: &mut Option<T>, cause: T) {
    *place = Some(cause);
}
