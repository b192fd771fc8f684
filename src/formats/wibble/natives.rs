//! The native functions that `sys` calls: their numbers, names and stack effects.

macro_rules! natives {
    ($($module:literal $number:literal $variant:ident $name:literal $pops:literal $pushes:literal)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(super) enum Native {
            $($variant,)*
        }

        impl Native {
            pub(super) const ALL: &[Native] = &[$(Native::$variant,)*];

            #[inline]
            pub(super) fn find(module: i64, number: i64) -> Option<Native> {
                match (module, number) {
                    $(($module, $number) => Some(Native::$variant),)*
                    _ => None,
                }
            }

            /// The operands of its `sys`.
            pub(super) fn numbers(self) -> [i64; 2] {
                [$([$module, $number],)*][self as usize]
            }

            pub(super) fn name(self) -> &'static str {
                [$($name,)*][self as usize]
            }

            /// How many values it pops and pushes.
            #[inline]
            pub(super) fn effect(self) -> (u32, u32) {
                match self {
                    $(Native::$variant => ($pops, $pushes),)*
                }
            }
        }
    };
}

natives! {
    0 0 BytesNew "bytes.new" 2 1
    0 1 BytesLength "bytes.length" 1 1
    0 2 BytesCompare "bytes.compare" 2 1
    0 3 BytesConcat "bytes.concat" 2 1
    0 4 BytesIndexOf "bytes.index_of" 3 1
    0 5 BytesLastIndexOf "bytes.last_index_of" 3 1
    0 6 BytesSlice "bytes.slice" 3 1
    0 7 BytesGet "bytes.get" 2 1
    0 8 BytesSet "bytes.set" 3 0
    0 9 BytesCopy "bytes.copy" 5 0
    0 10 BytesFill "bytes.fill" 4 0
    1 0 StringValid "string.valid" 1 1
    1 1 StringLength "string.length" 1 1
    1 2 StringCharAt "string.char_at" 2 1
    1 3 StringSlice "string.slice" 3 1
    1 4 StringFromChar "string.from_char" 1 1
    1 5 StringFind "string.find" 2 1
    1 6 StringFromInt "string.from_int" 1 1
    1 7 StringToInt "string.to_int" 1 2
    2 0 BigFromInt "bigint.from_int" 1 1
    2 1 BigToInt "bigint.to_int" 1 2
    2 2 BigAdd "bigint.add" 2 1
    2 3 BigSub "bigint.sub" 2 1
    2 4 BigMul "bigint.mul" 2 1
    2 5 BigDivmod "bigint.divmod" 2 2
    2 6 BigNeg "bigint.neg" 1 1
    2 7 BigCompare "bigint.compare" 2 1
    2 8 BigToString "bigint.to_string" 1 1
    2 9 BigFromString "bigint.from_string" 1 2
    3 0 Write "io.write" 1 0
    3 1 WriteInt "io.write_int" 1 0
    3 2 WriteByte "io.write_byte" 1 0
    3 3 ReadByte "io.read_byte" 0 1
    3 4 Exit "io.exit" 1 0
}
