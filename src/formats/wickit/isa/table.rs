//! The instruction table. Everything else that knows an instruction reads it from here.

use super::{OperandKind, Row, Width};
use crate::vm::NumberType::{I8, I16, I32, I64, U8, U16, U32, U64};

/// Makes the row of an instruction's narrow form. Its stack effect is given as a name for each
/// value that it pops and pushes, from which both the counts and the reference page's text follow.
macro_rules! row {
    ($opcode:ident, $mnemonic:literal, $operand:expr, $property:expr,
     [$($popped:literal),*], [$($pushed:literal),*], $help:expr) => {
        Row {
            opcode: Opcode::$opcode,
            mnemonic: $mnemonic,
            operand: $operand,
            width: Width::Narrow,
            property: $property,
            pops: <[&str]>::len(&[$($popped),*]) as u8,
            pushes: <[&str]>::len(&[$($pushed),*]) as u8,
            stack: concat!($($popped, " ",)* "->", $(" ", $pushed,)*),
            help: $help,
        }
    };
}

/// Defines [`Opcode`] and the narrow forms from one list.
///
/// An entry gives the opcode's value and name, its mnemonic, its operand, and what it pops and
/// pushes. Its doc comment is the help that users see. An operator gives the property that it
/// calls, and what it pops.
macro_rules! instructions {
    (
        $(
            #[doc = $help:literal]
            $value:literal $opcode:ident $mnemonic:literal $operand:ident $(($number:ident))?
                [$($popped:literal),*] -> $pushed:tt,
        )*
        operators:
        $($operator_value:literal $operator:ident $word:literal $property:literal $takes:tt,)*
    ) => {
        /// An instruction, narrow or wide. The discriminant is the first byte of the narrow form.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Opcode {
            $($opcode = $value,)*
            $($operator = $operator_value,)*
        }

        /// Each narrow form, with the mnemonic that its wide twin has if there is one.
        const NARROW_FORMS: &[(Row, &str)] = &[
            $((
                row!($opcode, $mnemonic, OperandKind::$operand $(($number))?, None,
                     [$($popped),*], $pushed, $help.trim_ascii_start()),
                concat!($mnemonic, "w"),
            ),)*
            $((
                row!($operator, $word, OperandKind::None, Some($property),
                     $takes, ["result"], concat!("Calls `", $property, "` of `a`.")),
                "",
            ),)*
        ];
    };
}

instructions! {
    /// Does nothing.
    0x00 Nop "nop" None [] -> [],
    /// Pushes `null`.
    0x01 Null "null" None [] -> ["null"],
    /// Makes an object with no properties.
    0x02 New "new" None [] -> ["object"],
    /// Sets a local.
    0x03 Store "store" Local ["value"] -> [],
    /// Reads a local.
    0x05 Load "load" Local [] -> ["value"],
    /// Pushes a literal, or what a path names.
    0x07 Const "const" Value [] -> ["value"],
    /// Calls the bottom of the stack with all the rest. There may be no result.
    0x09 Invoke "invoke" None ["callee ..."] -> ["result"],
    /// Reads a property. A function comes back bound to its owner.
    0x0a GetProp "getprop" Property ["owner"] -> ["value"],
    /// Sets a property of an object, or a static one of a scope.
    0x0c SetProp "setprop" Property ["owner", "value"] -> [],
    /// Runs a constructor on the bottom of the stack with all the rest.
    0x0e InvokeCon "invokecon" Constructor ["object ..."] -> ["object"],
    /// Pushes the receiver, or the object under construction.
    0x10 This "this" None [] -> ["this"],
    /// Jumps.
    0x11 Goto "goto" Target [] -> [],
    /// Tests a value against a type.
    0x13 Satisfies "satisfies" Type ["value"] -> ["bool"],
    /// Fails unless the value satisfies the type.
    0x15 CheckType "checktype" Type ["value"] -> ["value"],
    /// Tests for the same object, or the same type and value.
    0x38 RefEqu "refequ" None ["a", "b"] -> ["bool"],
    /// The opposite of `refequ`.
    0x39 RefNeq "refneq" None ["a", "b"] -> ["bool"],
    /// Jumps on true. Only a `Bool` will do.
    0x3a GotoIf "gotoif" Target ["bool"] -> [],
    /// Jumps unless the value is false, `null`, or denied by its `truthy`.
    0x3c GotoIfTruthy "gotoiftruthy" Target ["value"] -> [],
    /// Jumps on `null`.
    0x3e GotoIfNull "gotoifnull" Target ["value"] -> [],
    /// Jumps on anything but `null`.
    0x40 GotoIfNonNull "gotoifnonnull" Target ["value"] -> [],
    /// Pushes a `UByte`.
    0x42 UByte "ubconst" Integer(U8) [] -> ["n"],
    /// Pushes a `Byte`.
    0x43 Byte "bconst" Integer(I8) [] -> ["n"],
    /// Pushes a `UShort`.
    0x44 UShort "usconst" Integer(U16) [] -> ["n"],
    /// Pushes a `Short`.
    0x46 Short "sconst" Integer(I16) [] -> ["n"],
    /// Pushes a `UInt` that fits 16 bits.
    0x48 UInt "uconst" Integer(U32) [] -> ["n"],
    /// Pushes an `Int` that fits 16 bits.
    0x4a Int "iconst" Integer(I32) [] -> ["n"],
    /// Pushes a `ULong` that fits 16 bits.
    0x4c ULong "ulconst" Integer(U64) [] -> ["n"],
    /// Pushes a `Long` that fits 16 bits.
    0x4e Long "lconst" Integer(I64) [] -> ["n"],
    /// Pushes true.
    0x50 True "blconst_true" None [] -> ["true"],
    /// Pushes false.
    0x51 False "blconst_false" None [] -> ["false"],
    /// Pushes a `Char`.
    0x52 Char "chconst" Character [] -> ["c"],
    /// Copies the top value.
    0x54 Dup "dup" None ["a"] -> ["a", "a"],
    /// Returns nothing.
    0x55 Return "return" None [] -> [],
    /// Returns the top value.
    0x56 VReturn "vreturn" None ["value"] -> [],

    operators:
    0x17 Add "add" "operator+" ["a", "b"],
    0x18 Sub "sub" "operator-" ["a", "b"],
    0x19 Mul "mul" "operator*" ["a", "b"],
    0x1a Div "div" "operator/" ["a", "b"],
    0x1b Mod "mod" "operator%" ["a", "b"],
    0x1c And "and" "operator&" ["a", "b"],
    0x1d Or "or" "operator|" ["a", "b"],
    0x1e Xor "xor" "operator^" ["a", "b"],
    0x1f Shl "shl" "operator<<" ["a", "b"],
    0x20 Shr "shr" "operator>>" ["a", "b"],
    0x21 LNot "lnot" "operator!" ["a"],
    0x22 Not "not" "operator~" ["a"],
    0x23 Pos "pos" "operator\\+" ["a"],
    0x24 Neg "neg" "operator\\-" ["a"],
    0x25 Equ "equ" "operator==" ["a", "b"],
    0x26 Neq "neq" "operator!=" ["a", "b"],
    0x27 Grt "grt" "operator>" ["a", "b"],
    0x28 Lst "lst" "operator<" ["a", "b"],
    0x29 Gte "gte" "operator>=" ["a", "b"],
    0x2a Lte "lte" "operator<=" ["a", "b"],
    0x2b AddEq "addeq" "operator+=" ["a", "b"],
    0x2c SubEq "subeq" "operator-=" ["a", "b"],
    0x2d MulEq "muleq" "operator*=" ["a", "b"],
    0x2e DivEq "diveq" "operator/=" ["a", "b"],
    0x2f ModEq "modeq" "operator%=" ["a", "b"],
    0x30 AndEq "andeq" "operator&=" ["a", "b"],
    0x31 OrEq "oreq" "operator|=" ["a", "b"],
    0x32 XorEq "xoreq" "operator^=" ["a", "b"],
    0x33 ShlEq "shleq" "operator<<=" ["a", "b"],
    0x34 ShrEq "shreq" "operator>>=" ["a", "b"],
    0x35 Inc "inc" "operator++" ["a"],
    0x36 Dec "dec" "operator--" ["a"],
    0x37 Index "index" "operator[]" ["a", "b"],
}

const OPCODE_COUNT: usize = Opcode::VReturn as usize + 1;

/// The rows of all forms, by their first byte.
pub(crate) static TABLE: [Row; OPCODE_COUNT] = {
    let mut table = [NARROW_FORMS[0].0; OPCODE_COUNT];
    let mut index = 0;
    while index < NARROW_FORMS.len() {
        let (narrow, wide_mnemonic) = NARROW_FORMS[index];
        table[narrow.opcode as usize] = narrow;

        // The wide form's opcode follows the narrow one's.
        if narrow.operand.can_be_wide() {
            table[narrow.opcode as usize + 1] = Row {
                mnemonic: wide_mnemonic,
                width: Width::Wide,
                help: "The wide form, even where the narrow would do.",
                ..narrow
            };
        }
        index += 1;
    }
    table
};
