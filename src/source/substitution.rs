//! A name that was replaced before its line was assembled.

use std::fmt;

use super::Ident;

/// What took the place of a name.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Substitute {
    /// An argument of a macro.
    Argument,
    /// The number of a round of `.rept`.
    Count,
    /// An item of `.for`.
    Item,
    /// The operand of `.alias`.
    Operand,
}

/// A use of a parameter, counter or alias. `Display` explains it in a sentence.
#[derive(Clone, Debug)]
pub(crate) struct Substitution {
    pub name: Ident,
    pub by: Substitute,
}

impl fmt::Display for Substitution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let explanation = match self.by {
            Substitute::Argument => "a parameter of the macro, and was replaced by its argument",
            Substitute::Count => "the counter of a `.rept`, and was replaced by its value",
            Substitute::Item => "the parameter of a `.for`, and was replaced by an item",
            Substitute::Operand => "an alias, and was replaced by its operand",
        };
        write!(f, "{} is {explanation}", Ident::ticked(&self.name))
    }
}
