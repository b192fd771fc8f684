//! Naming and listing values for the tracer and the debugger.

use std::fmt;

use super::NumberType;
use crate::collections::HashSet;
use crate::debug_info::LocalName;
use crate::source::Ident;

/// How many elements or fields of one object are shown.
pub(crate) const SHOWN_ENTRIES: usize = 32;

/// The heap object that a value leads to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pointee {
    None,
    /// The value is a reference to the object with this number.
    Certain(u64),
    /// The value is a word without a type, which the program may or may not mean as this number.
    Possible(u64),
}

impl Pointee {
    pub(crate) fn number(self) -> Option<u64> {
        match self {
            Pointee::None => None,
            Pointee::Certain(number) | Pointee::Possible(number) => Some(number),
        }
    }
}

/// A value as the user sees it. `Display` gives its text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct ShownValue {
    /// One short line, with the program's text escaped. A heap object is `@N`, perhaps followed by
    /// a word on what it is.
    pub text: String,
    pub pointee: Pointee,
    /// Its type and bits, if conditions may take it as a number.
    pub number: Option<(NumberType, u64)>,
}

impl ShownValue {
    /// A value that leads to no heap object.
    pub(crate) fn plain(text: String) -> Self {
        ShownValue {
            text,
            pointee: Pointee::None,
            number: None,
        }
    }

    /// A number, or what counts as one in a condition: a character, a truth value or null.
    pub(crate) fn number(text: String, ty: NumberType, bits: u64) -> Self {
        ShownValue {
            number: Some((ty, bits)),
            ..ShownValue::plain(text)
        }
    }

    /// A reference to heap object `number`.
    pub(crate) fn reference(text: String, number: impl Into<u64>) -> Self {
        ShownValue {
            text,
            pointee: Pointee::Certain(number.into()),
            number: None,
        }
    }
}

impl fmt::Display for ShownValue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// Where a value is kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum VariableKind {
    /// A register to which source gave no name.
    Register,
    /// An argument, a local, a named register or `this`.
    Local,
    /// An entry of the operand stack.
    Stack,
    Global,
}

/// A register, a local, an entry of the operand stack or a global, with its value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Variable {
    pub(crate) kind: VariableKind,
    pub(crate) name: String,
    pub(crate) value: ShownValue,
}

impl Variable {
    /// The name that source gave it, or else one such as `r3`, `local1` or `stack0` (the bottom).
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The value as the debugger shows it. An integer is in decimal.
    pub fn value(&self) -> &str {
        &self.value.text
    }

    /// Whether it is an entry of the operand stack.
    pub fn is_on_stack(&self) -> bool {
        self.kind == VariableKind::Stack
    }

    /// The number of the heap object that the value refers to. Where values have no type, an
    /// integer can look like a reference.
    pub fn object(&self) -> Option<u64> {
        self.value.pointee.number()
    }

    pub(crate) fn new(kind: VariableKind, name: impl ToString, value: ShownValue) -> Self {
        Variable {
            kind,
            name: name.to_string(),
            value,
        }
    }
}

/// The names of one group of a frame's slots, such as its arguments or its operand stack.
pub(crate) struct SlotNames<'a> {
    /// The kind of a slot that has no name from source, and the start of its name.
    kind: VariableKind,
    stem: &'static str,
    /// The name that source gave to each slot. The list ends at the last slot that has one.
    from_source: Vec<Option<&'a Ident>>,
}

impl<'a> SlotNames<'a> {
    fn numbered(kind: VariableKind, stem: &'static str) -> Self {
        SlotNames {
            kind,
            stem,
            from_source: Vec::new(),
        }
    }

    /// Names slots `stack0`, `stack1` and so on.
    pub(crate) fn stack() -> Self {
        Self::numbered(VariableKind::Stack, "stack")
    }

    /// Names slots `r0`, `r1` and so on.
    pub(crate) fn registers() -> Self {
        Self::numbered(VariableKind::Register, "r")
    }

    /// Names slots by `stem` and their number, as in `arg0`.
    pub(crate) fn locals(stem: &'static str) -> Self {
        Self::numbered(VariableKind::Local, stem)
    }

    /// Whether `name` is that of an unnamed slot of a sort that can come into being during a call.
    pub(crate) fn is_numbered(name: &str) -> bool {
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
        stem != name && matches!(stem, "r" | "local" | "stack")
    }

    /// Lets those of the first `count` slots that are in `locals` go by their names. A name that
    /// was given twice belongs to the later slot.
    pub(crate) fn with_source_names(
        self,
        count: usize,
        locals: impl IntoIterator<Item = &'a LocalName, IntoIter: DoubleEndedIterator>,
    ) -> Self {
        let mut from_source = Vec::new();
        let mut taken = HashSet::default();
        for local in locals.into_iter().rev() {
            let slot = local.index as usize;
            if slot >= count || !taken.insert(&local.name) {
                continue;
            }

            if from_source.len() <= slot {
                from_source.resize(slot + 1, None);
            }
            from_source[slot].get_or_insert(&local.name);
        }
        SlotNames {
            from_source,
            ..self
        }
    }

    /// The name that source gave to `slot`, if it gave one.
    pub(crate) fn source_name(&self, slot: usize) -> Option<&'a Ident> {
        *self.from_source.get(slot)?
    }

    pub(crate) fn variable(&self, slot: usize, value: ShownValue) -> Variable {
        match self.source_name(slot) {
            Some(name) => Variable::new(VariableKind::Local, name, value),
            None => Variable::new(self.kind, format!("{}{slot}", self.stem), value),
        }
    }

    /// Names `values`, which are those of slots 0, 1 and so on.
    pub(crate) fn variables(
        &self,
        values: impl IntoIterator<Item = ShownValue>,
    ) -> impl Iterator<Item = Variable> {
        let numbered = values.into_iter().enumerate();
        numbered.map(|(slot, value)| self.variable(slot, value))
    }
}

/// Joins the first [`SHOWN_ENTRIES`] of an object's entries with commas, and marks any cut with `…`.
pub(crate) fn list_entries(entries: impl IntoIterator<Item = String>) -> String {
    let mut shown: Vec<_> = entries.into_iter().take(SHOWN_ENTRIES + 1).collect();
    if let Some(first_hidden) = shown.get_mut(SHOWN_ENTRIES) {
        *first_hidden = "…".to_owned();
    }
    shown.join(", ")
}
