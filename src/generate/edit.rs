//! Edits that change nothing that a program does, for the tests of disassembly.

/// Text that can be added to any program of a format. `{n}` in it stands for a number that differs
/// from one use to the next, so that names and literals are new.
#[derive(Clone, Copy)]
pub(crate) struct NeutralEdit {
    /// Lines that may stand before any instruction.
    pub code: &'static str,
    /// Lines for the top level, such as a function that `code` calls.
    pub definitions: &'static str,
}

/// The edits for one target.
pub(crate) struct NeutralEdits {
    pub edits: &'static [NeutralEdit],
    /// The mnemonics that may belong with the next instruction, so that nothing may come between.
    pub prefixes: &'static [&'static str],
    /// The mnemonics that only `nop`s may part from the next instruction.
    pub literal_loads: &'static [&'static str],
    /// The names that a disassembly gives to the last local that code can reach, if the edits add
    /// locals. A text with one of them has no room for an edit.
    pub last_locals: &'static [&'static str],
}
