//! The instruction table.

use super::{OperandKind, Row, StackEffect};

/// Defines [`Opcode`] and [`TABLE`]. A row is its help, its opcode, its variant, its mnemonic, its
/// operands, how many values it always pops and pushes, and a picture of the stack.
macro_rules! instructions {
    ($(
        #[doc = $help:literal]
        $byte:literal $opcode:ident $mnemonic:literal [$($kind:ident),*]
        ($pops:literal -> $pushes:literal) $stack:literal
    )*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[repr(u8)]
        pub(crate) enum Opcode {
            $(#[doc = $help] $opcode = $byte,)*
        }

        pub(crate) static TABLE: &[Row] = &[$(Row {
            opcode: Opcode::$opcode,
            mnemonic: $mnemonic,
            operands: &[$(OperandKind::$kind),*],
            fixed_effect: StackEffect { pops: $pops, pushes: $pushes },
            stack: $stack,
            help: $help.trim_ascii_start(),
        },)*];
    };
}

instructions! {
    /// Stops in the debugger; without one, traps.
    0x00 Break "break" [] (0 -> 0) ""
    /// Does nothing.
    0x01 Nop "nop" [] (0 -> 0) ""
    /// Copies the top value.
    0x02 Dup "dup" [] (1 -> 2) "x -> x x"
    /// Discards the top value.
    0x03 Drop "drop" [] (1 -> 0) "x ->"
    /// Calls `f` with `n` arguments. In `mwrt`, `n` is on top.
    0x04 Call "call" [] (2 -> 0) "args… n f -> results…"
    /// Returns `n` values.
    0x05 Ret "ret" [] (1 -> 0) "values… n ->"
    /// Makes an object whose first `n` slots come from the stack.
    0x06 New "new" [] (2 -> 1) "values… slots n -> object"
    /// Counts an object's slots.
    0x07 Size "size" [] (1 -> 1) "object -> slots"
    /// Reads slot `i`.
    0x08 Lds "lds" [] (2 -> 1) "object i -> x"
    /// Writes slot `i`.
    0x09 Sts "sts" [] (3 -> 0) "object i x ->"
    /// Runs the next instruction only if `test` is not 0.
    0x0a If "if" [] (1 -> 0) "test ->"
    /// Pushes an integer, or the value that a name stands for.
    0x10 Ld "ld" [Value] (0 -> 1) "-> value"
    /// Pushes a reference to a pool entry.
    0x11 Ldc "ldc" [Constant] (0 -> 1) "-> reference"
    /// Reads a slot.
    0x12 Ldsn "ldsn" [Slot] (1 -> 1) "object -> x"
    /// Writes a slot.
    0x13 Stsn "stsn" [Slot] (2 -> 0) "object x ->"
    /// Reads a local.
    0x14 Ldl "ldl" [Local] (0 -> 1) "-> x"
    /// Writes a local.
    0x15 Stl "stl" [Local] (1 -> 0) "x ->"
    /// Reads a global.
    0x16 Ldg "ldg" [Global] (0 -> 1) "-> x"
    /// Writes a global.
    0x17 Stg "stg" [Global] (1 -> 0) "x ->"
    /// Applies `not`, `neg` or `inv`.
    0x18 Unary "unary" [UnaryOperator] (1 -> 1) "a -> result"
    /// Applies an operator such as `add` or `lt`.
    0x19 Binary "binary" [BinaryOperator] (2 -> 1) "a b -> result"
    /// Calls `f` with `count` arguments.
    0x1a Calln "calln" [Count] (1 -> 0) "args… f -> results…"
    /// Returns `count` values.
    0x1b Retn "retn" [Count] (0 -> 0) "values… ->"
    /// Goes to a label.
    0x1c Jump "jump" [Target] (0 -> 0) ""
    /// Pushes an integer from the pool. Not in `mwrt`.
    0x1d Ldk "ldk" [Integer] (0 -> 1) "-> x"
    /// The same as `size`. Not in `mwrt`.
    0x1e Sizen "sizen" [Ignored] (1 -> 1) "object -> slots"
    /// Like `new`, with the size as an operand. Not in `mwrt`.
    0x1f Newn "newn" [Size] (1 -> 1) "values… n -> object"
    /// Makes an object whose first `count` slots come from the stack.
    0x20 Newnn "newnn" [Size, Count] (0 -> 1) "values… -> object"
    /// Calls a native function. Not in `mwrt`.
    0x21 Sys "sys" [NativeModule, NativeFunction] (0 -> 0) "args… -> results…"
}
