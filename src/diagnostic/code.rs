//! The stable names of errors and warnings.

/// Defines [`Code`] from rows of a variant, its stable name and its meaning.
macro_rules! codes {
    ($($variant:ident $name:literal $meaning:literal,)*) => {
        /// The kind of error or warning that a diagnostic reports.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub(crate) enum Code {
            $(#[doc = $meaning] $variant,)*
        }

        impl Code {
            /// Each code's name and meaning, to check the manual against.
            #[cfg(test)]
            pub(crate) const MEANINGS: &[(&str, &str)] = &[$(($name, $meaning),)*];

            /// Returns the name that messages show and `-W` takes.
            pub(crate) fn name(self) -> &'static str {
                match self {
                    $(Code::$variant => $name,)*
                }
            }
        }
    };
}

codes! {
    Io "io" "A file cannot be read or written.",
    Encoding "encoding" "Source text is not UTF-8, UTF-16 or UTF-32.",
    Syntax "syntax" "A line does not parse.",
    Target "target" "The target or word size is missing, unknown or mixed.",
    UnknownMnemonic "unknown-mnemonic" "No instruction, directive or macro has this name.",
    Misplaced "misplaced" "A line is in the wrong block, or a block is not closed.",
    Operand "operand" "An operand is missing, extra or of the wrong kind.",
    Range "range" "A value does not fit where it is used.",
    Arithmetic "arithmetic" "An expression divides by zero or overflows.",
    Undefined "undefined" "A name has no definition.",
    Duplicate "duplicate" "A name has two definitions.",
    Cycle "cycle" "A definition depends on itself.",
    Private "private" "A name is not visible from the file that uses it.",
    Mismatch "mismatch" "A use disagrees with the definition's signature or kind.",
    User "user" "An `.assert` failed or an `.error` was reached.",
    Limit "limit" "A limit of the format or of bcasm is passed.",
    Unsupported "unsupported" "The format or profile cannot express this.",
    Malformed "malformed" "A binary, object, archive or debug file does not decode.",
    Invalid "invalid" "The verifier refuses a table or an instruction.",
    Type "type" "The verifier finds a value of the wrong type.",
    Stack "stack" "The verifier finds a wrong stack depth.",
    Entry "entry" "The program has no usable entry point.",
    Inexact "inexact" "A file does not come back byte for byte.",
    Trap "trap" "A program that was run as a check traps.",
    UnusedLabel "unused-label" "Warning: nothing jumps to a label.",
    Unreachable "unreachable" "Warning: code follows a jump or return and has no label.",
    FallsOffEnd "falls-off-end" "Warning: execution can run past a function's last instruction.",
    InitOrder "init-order" "Warning: an initialiser reads a global before it is set.",
    InitialValue "initial-value" "Warning: a global does not get the value that it is declared with.",
    MovedEntry "moved-entry" "Warning: a plain number may stand for a pool entry that has moved.",
    UncheckedEntry "unchecked-entry" "Warning: the verifier has passed over entries that may be code.",
    UnusedOption "unused-option" "Warning: an option has no effect on these inputs or this output.",
    Ignored "ignored" "Warning: a part of a line has no effect.",
    NotPortable "not-portable" "Warning: with `--portable`, the upstream VM may run this differently.",
    DepfileName "depfile-name" "Warning: make or ninja may misread a name in the depfile.",
    Precedence "precedence" "Warning: an operator applies to only a part of a macro's argument.",
    BareIndex "bare-index" "Warning: a plain number is taken for the index of a function or a pool entry.",
    CalledReference "called-reference" "Warning: a function is pushed with `ldc`, which gives a reference, and then called.",
    ExtraArguments "extra-arguments" "Warning: a call passes more arguments than its function names.",
    GuardedMacro "guarded-macro" "Warning: an `if` guards only the first instruction of a macro.",
    NothingToRun "nothing-to-run" "Warning: a program that is run has no entry point and no other code to run.",
}

impl Code {
    /// Each warning, and whether it is on by default.
    pub(crate) const WARNINGS: &[(Code, bool)] = &[
        (Code::UnusedLabel, false),
        (Code::Unreachable, false),
        (Code::FallsOffEnd, true),
        (Code::InitOrder, true),
        (Code::InitialValue, true),
        (Code::MovedEntry, true),
        (Code::UncheckedEntry, false),
        (Code::UnusedOption, true),
        (Code::Ignored, true),
        (Code::NotPortable, true),
        (Code::DepfileName, true),
        (Code::Precedence, true),
        (Code::BareIndex, true),
        (Code::CalledReference, true),
        (Code::ExtraArguments, true),
        (Code::GuardedMacro, true),
        (Code::NothingToRun, true),
    ];
}
