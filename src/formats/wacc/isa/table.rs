//! The instruction table. Everything else that knows an instruction reads it from here.

use super::{Operand, OperandKind, Row};

/// Defines [`Opcode`] and [`TABLE`] from one list.
///
/// An entry gives the opcode's name, its mnemonic, and its operands in the order of the source,
/// each as `name: kind @ offset`. Its doc comment is the help that users see.
macro_rules! instructions {
    ($(
        #[doc = $help:literal]
        $opcode:ident $mnemonic:literal [$($name:ident: $kind:ident @ $offset:literal),*],
    )*) => {
        /// The first byte of an instruction, which is also the discriminant.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Opcode {
            $($opcode,)*
        }

        /// The rows, by opcode.
        pub(crate) static TABLE: &[Row] = &[$(
            Row::new(
                Opcode::$opcode,
                $mnemonic,
                &[$(Operand {
                    name: stringify!($name),
                    kind: OperandKind::$kind,
                    offset: $offset,
                }),*],
                $help.trim_ascii_start(),
            )
        ),*];
    };
}

instructions! {
    /// Stops with status `s & 255`.
    Exit "exit" [s: Source @ 1],
    /// `d = a[i]`; a byte is zero-extended.
    Aload "aload" [d: Dest @ 1, a: Source @ 3, i: Source @ 5, width: Width @ 7],
    /// `a[i] = s`; width 1 keeps the low byte.
    Astore "astore" [s: Source @ 1, a: Source @ 3, i: Source @ 5, width: Width @ 7],
    /// `d = value`.
    Const "const" [d: Dest @ 1, value: Value @ 3],
    /// `d = a + b`, wrapping.
    Add "add" [d: Dest @ 1, a: Source @ 3, b: Source @ 5],
    /// `d = a - b`, wrapping.
    Sub "sub" [d: Dest @ 1, a: Source @ 3, b: Source @ 5],
    /// `d = a * b`, wrapping.
    Mul "mul" [d: Dest @ 1, a: Source @ 3, b: Source @ 5],
    /// `d = a / b`, signed, toward zero; traps if `b` is 0.
    Div "div" [d: Dest @ 1, a: Source @ 3, b: Source @ 5],
    /// The remainder, with the sign of `a`; traps if `b` is 0.
    Mod "mod" [d: Dest @ 1, a: Source @ 3, b: Source @ 5],
    /// 1 if `a == b`, else 0.
    Eq "eq" [d: Dest @ 1, a: Source @ 3, b: Source @ 5],
    /// 1 if `a > b`, signed, else 0.
    Gt "gt" [d: Dest @ 1, a: Source @ 3, b: Source @ 5],
    /// 1 if `a < b`, signed, else 0.
    Lt "lt" [d: Dest @ 1, a: Source @ 3, b: Source @ 5],
    /// 1 if `a >= b`, signed, else 0.
    Ge "ge" [d: Dest @ 1, a: Source @ 3, b: Source @ 5],
    /// 1 if `a <= b`, signed, else 0.
    Le "le" [d: Dest @ 1, a: Source @ 3, b: Source @ 5],
    /// 1 if `a != b`, else 0.
    Ne "ne" [d: Dest @ 1, a: Source @ 3, b: Source @ 5],
    /// 1 if neither is 0, else 0. It is not bitwise.
    And "and" [d: Dest @ 1, a: Source @ 3, b: Source @ 5],
    /// 1 if either is not 0, else 0. It is not bitwise.
    Or "or" [d: Dest @ 1, a: Source @ 3, b: Source @ 5],
    /// Calls a function, and puts its result in `d`.
    Call "call" [d: Dest @ 6, function: Function @ 2],
    /// Calls a method of the first argument's own class.
    Vcall "vcall" [d: Dest @ 4, method: Slot @ 2],
    /// `d = o.field`; a byte is zero-extended.
    Getfield "getfield" [d: Dest @ 5, o: Source @ 7, field: Field @ 1],
    /// `o.field = s`; width 1 keeps the low byte.
    Setfield "setfield" [s: Source @ 5, o: Source @ 7, field: Field @ 1],
    /// Jumps if `s` is not 0.
    Jnz "jnz" [s: Source @ 1, label: Target @ 3],
    /// Jumps.
    Jmp "jmp" [label: Target @ 1],
    /// Releases one block; null does nothing.
    Free "free" [s: Source @ 1],
    /// `d = var`.
    Ldvar "ldvar" [d: Dest @ 1, var: Variable @ 3],
    /// `var = s`.
    Stvar "stvar" [s: Source @ 1, var: Variable @ 3],
    /// A new array of zeros. The length is a constant.
    Newarray "newarray" [d: Dest @ 2, width: Width @ 1, length: Length @ 4],
    /// A new object of zeros. No constructor runs.
    Newobj "newobj" [d: Dest @ 3, class: Class @ 1],
    /// A new pair of `a` and `b`.
    Newpair "newpair" [d: Dest @ 1, a: Source @ 3, b: Source @ 5],
    /// `d` = the first of pair `p`.
    Getfst "getfst" [d: Dest @ 3, p: Source @ 1],
    /// The first of pair `p` = `s`.
    Setfst "setfst" [p: Source @ 1, s: Source @ 3],
    /// `d` = the second of pair `p`.
    Getsnd "getsnd" [d: Dest @ 3, p: Source @ 1],
    /// The second of pair `p` = `s`.
    Setsnd "setsnd" [p: Source @ 1, s: Source @ 3],
    /// Prints in signed decimal.
    PrintInt "print_int" [s: Source @ 1],
    /// Prints `false` for 0, else `true`.
    PrintBool "print_bool" [s: Source @ 1],
    /// Prints the low byte.
    PrintChar "print_char" [s: Source @ 1],
    /// Prints an array's bytes up to the first 0.
    PrintString "print_string" [s: Source @ 1],
    /// Prints `null`, or the handle as `0x` and 8 hex digits.
    PrintRef "print_ref" [s: Source @ 1],
    /// `print_int`, then a line feed.
    PrintlnInt "println_int" [s: Source @ 1],
    /// `print_bool`, then a line feed.
    PrintlnBool "println_bool" [s: Source @ 1],
    /// `print_char`, then a line feed.
    PrintlnChar "println_char" [s: Source @ 1],
    /// `print_string`, then a line feed.
    PrintlnString "println_string" [s: Source @ 1],
    /// `print_ref`, then a line feed.
    PrintlnRef "println_ref" [s: Source @ 1],
    /// Skips white space and reads a decimal integer.
    ReadInt "read_int" [d: Dest @ 1],
    /// Skips white space and reads one byte, sign-extended.
    ReadChar "read_char" [d: Dest @ 1],
    /// Returns `s`. In the entry function, stops with status 0.
    Ret "ret" [s: Source @ 1],
    /// 1 if `a` is 0, else 0.
    Not "not" [d: Dest @ 1, a: Source @ 3],
    /// `d = -a`, wrapping.
    Neg "neg" [d: Dest @ 1, a: Source @ 3],
    /// The number of elements of array `a`.
    Len "len" [d: Dest @ 1, a: Source @ 3],
    /// `d = a & 255`.
    Ord "ord" [d: Dest @ 1, a: Source @ 3],
    /// `d = a & 255`.
    Chr "chr" [d: Dest @ 1, a: Source @ 3],
    /// `d = a`.
    Mov "mov" [d: Dest @ 1, a: Source @ 3],
    /// `d = arg`.
    Ldarg "ldarg" [d: Dest @ 1, arg: Argument @ 3],
    /// `arg = s`.
    Starg "starg" [s: Source @ 1, arg: Argument @ 3],
    /// A new, writable byte array that holds the string.
    Ldstr "ldstr" [d: Dest @ 1, string: String @ 3],
}
