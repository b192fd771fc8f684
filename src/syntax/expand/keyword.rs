//! The directives that every target has.

use crate::syntax::Line;

/// How a keyword is written and explained.
struct KeywordText {
    name: &'static str,
    operands: &'static str,
    help: &'static str,
}

/// Defines [`Keyword`] from a table whose rows are: variant, name, operands, help.
macro_rules! keywords {
    ($($variant:ident $name:literal $operands:literal $help:literal,)*) => {
        /// A directive that means the same for every target.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Keyword {
            $($variant,)*
        }

        impl Keyword {
            pub(crate) const ALL: &[Keyword] = &[$(Keyword::$variant,)*];
            const TEXT: &[KeywordText] = &[
                $(KeywordText { name: $name, operands: $operands, help: $help },)*
            ];
        }
    };
}

keywords! {
    End ".end" ""
        "Closes the innermost block.",
    Loc ".loc" "[\"FILE\",] LINE[, COLUMN]"
        "Names the compiler's source for the lines that follow. The file defaults to the last \
         one; a bare `.loc` clears it.",
    Byte ".byte" "VALUE, ..."
        "Raw bytes, from integers and strings.",
    Incbin ".incbin" "\"FILE\"[, SKIP[, COUNT]]"
        "Raw bytes from a file.",
    Target ".target" "NAME [word_size=BITS]"
        "Chooses the format.",
    Local ".local" "NAME, ..."
        "Hides top-level names from other files.",
    Import ".import" "NAME, ..."
        "Says that names are defined elsewhere, so that a lone file may leave them open.",
    Equ ".equ" "NAME, VALUE"
        "Defines a constant: an integer, a float or a string.",
    Include ".include" "\"FILE\""
        "Reads another source file here.",
    Macro ".macro" "NAME [PARAMETER, ...]"
        "Defines a macro, up to `.endm`. A parameter may have a default, as in `b=1`, and a last \
         one such as `rest...` takes the remaining arguments.",
    Endm ".endm" ""
        "Ends a macro.",
    Rept ".rept" "COUNT[, NAME]"
        "Repeats the lines up to `.endr`; `NAME` counts from 0.",
    For ".for" "NAME, ITEM, ..."
        "Repeats the lines up to `.endr` once for each item, which `NAME` stands for.",
    Endr ".endr" ""
        "Ends a `.rept` or a `.for`.",
    Private ".private" "NAME, ..."
        "Gives each expansion of a macro or repeat its own variables, constants or functions of \
         these names.",
    Alias ".alias" "NAME, OPERAND"
        "Names a register or other operand, until the end of its block.",
    If ".if" "CONDITION"
        "Assembles what follows if the condition is not 0.",
    Ifdef ".ifdef" "NAME"
        "Assembles what follows if the constant has been defined.",
    Ifndef ".ifndef" "NAME"
        "Assembles what follows if the constant has not been defined.",
    Elif ".elif" "CONDITION"
        "Tries another condition.",
    Else ".else" ""
        "Assembles what follows if no branch was taken.",
    Endif ".endif" ""
        "Ends a conditional.",
    Assert ".assert" "CONDITION[, \"MESSAGE\"]"
        "Is an error if the condition is 0.",
    Error ".error" "\"MESSAGE\""
        "Is an error.",
}

impl Keyword {
    /// The name in lower case, with its dot.
    pub(crate) fn name(self) -> &'static str {
        Keyword::TEXT[self as usize].name
    }

    /// The operands as people read them: `NAME, VALUE`.
    pub(crate) fn operands(self) -> &'static str {
        Keyword::TEXT[self as usize].operands
    }

    pub(crate) fn help(self) -> &'static str {
        Keyword::TEXT[self as usize].help
    }

    /// The keys of the `key=value` attributes that it takes.
    pub(crate) fn keys(self) -> &'static [&'static str] {
        match self {
            Keyword::Target => &["word_size"],
            _ => &[],
        }
    }

    /// Looks up a keyword by its name, in any letter case.
    #[inline]
    pub(crate) fn named(word: &[u8]) -> Option<Keyword> {
        // Most lines are instructions, and this spares them the search.
        if word.first() != Some(&b'.') {
            return None;
        }

        Keyword::ALL
            .iter()
            .copied()
            .find(|keyword| word.eq_ignore_ascii_case(keyword.name().as_bytes()))
    }

    /// Returns the keyword that starts the statement on `line`, if one does.
    #[inline]
    pub(crate) fn of(line: &Line) -> Option<Keyword> {
        Keyword::named(line.head()?.text)
    }

    /// Whether it opens, continues or ends a conditional.
    pub(crate) fn is_conditional(self) -> bool {
        matches!(
            self,
            Self::If | Self::Ifdef | Self::Ifndef | Self::Elif | Self::Else | Self::Endif
        )
    }

    /// Returns the keyword that ends the lines which this one begins, if it begins any.
    pub(crate) fn closer(self) -> Option<Keyword> {
        match self {
            Self::Macro => Some(Self::Endm),
            Self::Rept | Self::For => Some(Self::Endr),
            Self::If | Self::Ifdef | Self::Ifndef => Some(Self::Endif),
            _ => None,
        }
    }

    pub(crate) fn is_closer(self) -> bool {
        matches!(self, Self::Endm | Self::Endr | Self::Endif)
    }

    /// Whether its operands are tokens to be substituted, as the arguments of a macro are.
    pub(crate) fn takes_arguments(self) -> bool {
        matches!(self, Self::Macro | Self::For | Self::Alias)
    }

    /// Whether a macro may have its name, and then hides it. Sources that were written for version
    /// 1 of the language are free to use these names.
    pub(crate) fn yields_to_macro(self) -> bool {
        matches!(self, Self::For | Self::Private | Self::Alias)
    }

    /// Whether the assembler carries it out, rather than the expander.
    pub(super) fn concerns_target(self) -> bool {
        matches!(
            self,
            Self::End | Self::Byte | Self::Incbin | Self::Target | Self::Local | Self::Import
        )
    }
}
