//! The native functions that `sys` calls: their numbers, names and stack effects.

use super::isa::StackEffect;

/// Defines [`NativeModule`] and [`Native`]. A module is its number, its variant and its functions.
/// A function is its number, its variant, its name, and how many values it pops and pushes.
macro_rules! natives {
    ($($module_number:literal $module:ident {
        $($number:literal $variant:ident $name:literal ($pops:literal -> $pushes:literal))*
    })*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum NativeModule {
            $($module = $module_number,)*
        }

        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Native {
            $($($variant,)*)*
        }

        impl Native {
            pub(super) const ALL: &[Native] = &[$($(Native::$variant,)*)*];

            /// The function that a `sys` with these operands calls.
            #[inline]
            pub(super) fn find(module: i64, number: i64) -> Option<Native> {
                match (module, number) {
                    $($(($module_number, $number) => Some(Native::$variant),)*)*
                    _ => None,
                }
            }

            #[inline]
            pub(super) fn module(self) -> NativeModule {
                match self {
                    $($(Native::$variant => NativeModule::$module,)*)*
                }
            }

            /// The operands of the `sys` that calls it.
            pub(super) fn operands(self) -> [i64; 2] {
                match self {
                    $($(Native::$variant => [$module_number, $number],)*)*
                }
            }

            pub(super) fn name(self) -> &'static str {
                match self {
                    $($(Native::$variant => $name,)*)*
                }
            }

            #[inline]
            pub(super) fn effect(self) -> StackEffect {
                match self {
                    $($(Native::$variant => StackEffect { pops: $pops, pushes: $pushes },)*)*
                }
            }
        }
    };
}

natives! {
    0 Bytes {
        0 BytesNew "bytes.new" (2 -> 1)
        1 BytesLength "bytes.length" (1 -> 1)
        2 BytesCompare "bytes.compare" (2 -> 1)
        3 BytesConcat "bytes.concat" (2 -> 1)
        4 BytesIndexOf "bytes.index_of" (3 -> 1)
        5 BytesLastIndexOf "bytes.last_index_of" (3 -> 1)
        6 BytesSlice "bytes.slice" (3 -> 1)
        7 BytesGet "bytes.get" (2 -> 1)
        8 BytesSet "bytes.set" (3 -> 0)
        9 BytesCopy "bytes.copy" (5 -> 0)
        10 BytesFill "bytes.fill" (4 -> 0)
    }
    1 String {
        0 StringValid "string.valid" (1 -> 1)
        1 StringLength "string.length" (1 -> 1)
        2 StringCharAt "string.char_at" (2 -> 1)
        3 StringSlice "string.slice" (3 -> 1)
        4 StringFromChar "string.from_char" (1 -> 1)
        5 StringFind "string.find" (2 -> 1)
        6 StringFromInt "string.from_int" (1 -> 1)
        7 StringToInt "string.to_int" (1 -> 2)
    }
    2 BigInt {
        0 BigFromInt "bigint.from_int" (1 -> 1)
        1 BigToInt "bigint.to_int" (1 -> 2)
        2 BigAdd "bigint.add" (2 -> 1)
        3 BigSub "bigint.sub" (2 -> 1)
        4 BigMul "bigint.mul" (2 -> 1)
        5 BigDivmod "bigint.divmod" (2 -> 2)
        6 BigNeg "bigint.neg" (1 -> 1)
        7 BigCompare "bigint.compare" (2 -> 1)
        8 BigToString "bigint.to_string" (1 -> 1)
        9 BigFromString "bigint.from_string" (1 -> 2)
    }
    3 Io {
        0 Write "io.write" (1 -> 0)
        1 WriteInt "io.write_int" (1 -> 0)
        2 WriteByte "io.write_byte" (1 -> 0)
        3 ReadByte "io.read_byte" (0 -> 1)
        4 Exit "io.exit" (1 -> 0)
    }
}

impl Native {
    /// The arguments that are byte arrays, counted from the deepest.
    pub(super) fn array_arguments(self) -> &'static [usize] {
        use Native::*;
        match self {
            BytesNew | StringFromChar | StringFromInt | BigFromInt | WriteInt | WriteByte
            | ReadByte | Exit => &[],
            BytesLength | BytesIndexOf | BytesLastIndexOf | BytesSlice | BytesGet | BytesSet
            | BytesFill | StringValid | StringLength | StringCharAt | StringSlice | StringToInt
            | BigToInt | BigNeg | BigToString | BigFromString | Write => &[0],
            BytesCompare | BytesConcat | StringFind | BigAdd | BigSub | BigMul | BigDivmod
            | BigCompare => &[0, 1],
            BytesCopy => &[0, 3],
        }
    }

    /// Whether its results are new byte arrays, apart from a flag for success.
    pub(super) fn returns_arrays(self) -> bool {
        use Native::*;
        match self {
            BytesNew | BytesConcat | BytesSlice | StringSlice | StringFromChar | StringFromInt
            | BigFromInt | BigAdd | BigSub | BigMul | BigDivmod | BigNeg | BigToString
            | BigFromString => true,
            BytesLength | BytesCompare | BytesIndexOf | BytesLastIndexOf | BytesGet | BytesSet
            | BytesCopy | BytesFill | StringValid | StringLength | StringCharAt | StringFind
            | StringToInt | BigToInt | BigCompare | Write | WriteInt | WriteByte | ReadByte
            | Exit => false,
        }
    }
}
