//! The operators that `unary` and `binary` apply.

use crate::formats::wibble::dialect::Dialect;

/// Defines a set of operators. They are numbered from 0, in the order given.
macro_rules! operators {
    ($type:ident { $($variant:ident $name:literal)* }) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum $type {
            $($variant,)*
        }

        impl $type {
            pub(crate) const ALL: &[$type] = &[$($type::$variant,)*];

            #[inline]
            pub(crate) fn from_number(number: i64) -> Option<Self> {
                Self::ALL.get(usize::try_from(number).ok()?).copied()
            }

            /// Its name in the default profile.
            #[inline]
            pub(crate) fn name(self) -> &'static str {
                match self {
                    $($type::$variant => $name,)*
                }
            }
        }
    };
}

operators! {
    Unary {
        Not "not"
        Neg "neg"
        Inv "inv"
    }
}

operators! {
    Binary {
        Add "add"
        Sub "sub"
        Mul "mul"
        Div "div"
        Mod "mod"
        Eq "eq"
        Lt "lt"
        Ge "ge"
        Or "or"
        And "and"
        Xor "xor"
        Lsl "lsl"
        Lsr "lsr"
        Asr "asr"
    }
}

impl Binary {
    pub(crate) fn is_shift(self) -> bool {
        matches!(self, Binary::Lsl | Binary::Lsr | Binary::Asr)
    }

    /// Its name in a profile. In `mwrt`, the number of `ge` means `le`.
    #[inline]
    pub(crate) fn name_in(self, dialect: Dialect) -> &'static str {
        if dialect.is_mwrt && self == Binary::Ge {
            "le"
        } else {
            self.name()
        }
    }
}
