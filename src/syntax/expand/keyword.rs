//! The directives that every target has.

use crate::syntax::Line;

macro_rules! keywords {
    ($($variant:ident $name:literal $operands:literal $help:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Keyword {
            $($variant,)*
        }

        impl Keyword {
            pub(crate) const ALL: &[Keyword] = &[$(Keyword::$variant,)*];
            const TEXT: &[[&str; 3]] = &[$([$name, $operands, $help],)*];
        }
    };
}

keywords! {
    End ".end" "" "Closes the innermost block.",
    Loc ".loc" "[\"FILE\",] LINE[, COLUMN]" "Names the compiler's source for the lines that follow. The file defaults to the last one; a bare `.loc` clears it.",
    Byte ".byte" "VALUE, ..." "Raw bytes, from integers and strings.",
    Incbin ".incbin" "\"FILE\"[, SKIP[, COUNT]]" "Raw bytes from a file.",
    Target ".target" "NAME [word_size=BITS]" "Chooses the format.",
    Local ".local" "NAME, ..." "Hides top-level names from other files.",
    Import ".import" "NAME, ..." "Says that names are defined elsewhere, so that a lone file may leave them open.",
    Equ ".equ" "NAME, VALUE" "Defines a constant: an integer, a float or a string.",
    Include ".include" "\"FILE\"" "Reads another source file here.",
    Macro ".macro" "NAME [PARAMETER, ...]" "Defines a macro, up to `.endm`.",
    Endm ".endm" "" "Ends a macro.",
    Rept ".rept" "COUNT[, NAME]" "Repeats the lines up to `.endr`; `NAME` counts from 0.",
    Endr ".endr" "" "Ends a repeat.",
    If ".if" "CONDITION" "Assembles what follows if the condition is not 0.",
    Ifdef ".ifdef" "NAME" "Assembles what follows if the constant has been defined.",
    Ifndef ".ifndef" "NAME" "Assembles what follows if the constant has not been defined.",
    Elif ".elif" "CONDITION" "Tries another condition.",
    Else ".else" "" "Assembles what follows if no branch was taken.",
    Endif ".endif" "" "Ends a conditional.",
    Assert ".assert" "CONDITION[, \"MESSAGE\"]" "Is an error if the condition is 0.",
    Error ".error" "\"MESSAGE\"" "Is an error.",
}

impl Keyword {
    pub(crate) fn name(self) -> &'static str {
        Keyword::TEXT[self as usize][0]
    }

    pub(crate) fn operands(self) -> &'static str {
        Keyword::TEXT[self as usize][1]
    }

    pub(crate) fn help(self) -> &'static str {
        Keyword::TEXT[self as usize][2]
    }

    #[inline]
    pub(crate) fn named(word: &[u8]) -> Option<Keyword> {
        if word.first() != Some(&b'.') {
            return None;
        }
        Keyword::ALL
            .iter()
            .copied()
            .find(|keyword| word.eq_ignore_ascii_case(keyword.name().as_bytes()))
    }

    #[inline]
    pub(crate) fn of(line: &Line) -> Option<Keyword> {
        Keyword::named(line.head()?.text)
    }

    pub(crate) fn is_conditional(self) -> bool {
        use Keyword::*;
        matches!(self, If | Ifdef | Ifndef | Elif | Else | Endif)
    }

    /// Whether the assembler carries it out, rather than the expander.
    pub(super) fn concerns_target(self) -> bool {
        use Keyword::*;
        matches!(self, End | Byte | Incbin | Target | Local | Import)
    }
}
