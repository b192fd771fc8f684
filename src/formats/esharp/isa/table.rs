//! The instruction table. Everything else that knows an instruction reads it from here.

use super::OperandKind::{Constant, Function, Local, Type};
use super::Row;

/// Defines [`Opcode`] and [`TABLE`] from one list.
///
/// An entry gives the opcode's name and byte, its mnemonic, its operands, and its effect on the
/// stack, whose top is on the right. Its doc comment is the help that users see.
macro_rules! instructions {
    ($(
        #[doc = $help:literal]
        $opcode:ident = $byte:literal $mnemonic:literal [$($operand:expr),*] $stack:literal,
    )*) => {
        /// The first byte of an instruction, which is also the discriminant.
        #[derive(Clone, Copy, PartialEq, Eq)]
        pub(crate) enum Opcode {
            $($opcode = $byte,)*
        }

        impl Opcode {
            pub(crate) fn mnemonic(self) -> &'static str {
                match self {
                    $(Opcode::$opcode => $mnemonic,)*
                }
            }
        }

        /// The rows, in the order of their opcodes.
        pub(crate) static TABLE: &[Row] = &[$(
            Row {
                opcode: Opcode::$opcode,
                mnemonic: $mnemonic,
                operands: &[$($operand),*],
                stack: $stack,
                help: $help.trim_ascii_start(),
            }
        ),*];
    };
}

instructions! {
    /// Does nothing.
    Nop = 0x00 "nop" [] "",
    /// Adds two numbers of type T.
    Add = 0x01 "add" [Type("T")] "a b -> a+b",
    /// Subtracts the top number from the one below.
    Sub = 0x02 "sub" [Type("T")] "a b -> a-b",
    /// Multiplies two numbers of type T.
    Mul = 0x03 "mul" [Type("T")] "a b -> a*b",
    /// Divides. Integers round toward zero, and trap if b is 0.
    Div = 0x04 "div" [Type("T")] "a b -> a/b",
    /// Adds 1.
    Inc = 0x05 "inc" [Type("T")] "a -> a+1",
    /// Subtracts 1.
    Dec = 0x06 "dec" [Type("T")] "a -> a-1",
    /// Copies a local to the stack. T is its type, or `dyn`.
    Push = 0x10 "push" [Type("T"), Local] "-> v",
    /// Moves the top value into a new local, which NAME then stands for.
    Pop = 0x11 "pop" [] "v ->",
    /// Converts between number types, or to or from `dyn`.
    Cast = 0x14 "cast" [Type("FROM"), Type("TO")] "v -> w",
    /// Calls a function, a method or a host function. The last argument is on top.
    Call = 0x18 "call" [Function] "arguments -> [result]",
    /// Returns from a function that has no result.
    Ret = 0x1a "ret" [] "",
    /// Returns v. T is the function's result type.
    Vret = 0x1b "vret" [Type("T")] "v ->",
    /// Pushes a constant.
    Ldc = 0x1c "ldc" [Constant] "-> v",
}
