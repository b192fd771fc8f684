//! How a format encodes its jumps.

/// One form of a jump's operand: its size, and the values that it can hold.
#[derive(Clone, Copy, Debug)]
pub(crate) struct JumpForm {
    pub bytes: u8,
    pub min: i64,
    pub max: i64,
}

/// How one kind of jump is encoded. Its operand is the last thing in its instruction.
#[derive(Debug)]
pub(crate) struct JumpStyle {
    /// Whether the operand counts from its own end, rather than from the start of the code.
    pub relative: bool,
    /// The forms of the operand, from the shortest to the longest.
    pub forms: &'static [JumpForm],
    /// Appends the operand in `forms[form]`. The opcode is already in `out`, and may be adjusted.
    pub write: fn(out: &mut Vec<u8>, value: i64, form: usize),
}

impl JumpStyle {
    /// Returns the first form from `shortest` on that holds `value`.
    pub(crate) fn form_for(&self, value: i64, shortest: usize) -> Option<usize> {
        (shortest..self.forms.len()).find(|&form| self.forms[form].holds(value))
    }
}

impl JumpForm {
    #[inline]
    pub(super) fn holds(&self, value: i64) -> bool {
        (self.min..=self.max).contains(&value)
    }
}
