//! How E# writes each idea.

use super::isa::NO_BRANCH;
use crate::ideas::Wording::{Absent, Phrase, Word};
use crate::ideas::{Idea, Wording};

pub(super) fn wording(idea: Idea) -> Wording {
    use Idea::*;
    match idea {
        DefineFunction => Word(".func"),
        NameArgument => Word(".arg"),
        NameVariable => Word(".var"),
        DefineGlobal => Word(".global"),
        DefineConstant => Word(".const"),
        DefineClass => Word(".class"),
        DefineField => Word(".field"),
        ChooseEntry => Absent("an E# program always starts at `main`"),

        Jump | JumpIfTrue | JumpIfFalse | CompareAndJump | Not | Equal | NotEqual | Less
        | LessOrEqual | Greater | GreaterOrEqual | Compare | True | False | BoolType => {
            Absent(NO_BRANCH)
        }
        Call | CallMethod | CallHost => Word("call"),
        Return => Word("ret"),
        ReturnValue => Phrase("`vret TYPE`"),
        Exit => Phrase("`vret TYPE` in `main`"),
        DoNothing => Word("nop"),

        LoadNumber | LoadString => Word("ldc"),
        ReadLocal => Phrase("`push TYPE, NAME`"),
        WriteLocal | Discard => Word("pop"),
        Move => Phrase("`push TYPE, NAME`, then `pop NAME`"),
        Duplicate | Swap => Phrase("`pop NAME` for each value, then `push TYPE, NAME`"),

        ReadGlobal | WriteGlobal | NewObject | ReadField | WriteField | NewArray | ReadElement
        | WriteElement | Length | Free | Null | Receiver => {
            Absent("no E# instruction makes an object, or touches a field, a global or an element")
        }

        Add => Word("add"),
        Subtract => Word("sub"),
        Multiply => Word("mul"),
        Divide => Word("div"),
        Remainder => Phrase("`div`, `mul` and `sub`, for `a - a / b * b`"),
        Negate => Phrase("`sub` from 0"),
        Increment => Word("inc"),
        Decrement => Word("dec"),
        And | Or | Xor | Invert | ShiftLeft | ShiftRight | ShiftRightUnsigned => {
            Absent("E# has no operations on bits")
        }
        Convert => Phrase("`cast FROM, TO`"),

        Print => Word("call host.print"),
        PrintLine => Word("call host.println"),
        Read => Absent("an E# program has no input"),

        ByteType => Word("i8"),
        ShortType => Word("i16"),
        IntType => Word("i32"),
        LongType => Word("i64"),
        UnsignedType => Word("u32"),
        UnsignedLongType => Word("u64"),
        FloatType => Word("f32"),
        DoubleType => Word("f64"),
        CharType => Word("u8"),
        StringType => Word("[i8]"),
        AnyType => Word("dyn"),
        NoResult => Word("void"),
    }
}
