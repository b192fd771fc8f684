//! How APLang writes each idea.

use crate::ideas::Wording::{Absent, Phrase, Word};
use crate::ideas::{Idea, Wording};

pub(super) fn wording(idea: Idea) -> Wording {
    use Idea::*;
    match idea {
        DefineFunction => Word(".method"),
        NameArgument => Word(".arg"),
        NameVariable => Word(".var"),
        DefineGlobal => Word(".global"),
        DefineConstant => Word(".const"),
        DefineClass => Word(".class"),
        DefineField => Word(".field"),
        ChooseEntry => Absent("a program always starts at the top-level `main()`"),

        Jump => Word("jump"),
        JumpIfTrue => Word("ifne"),
        JumpIfFalse => Word("ifeq"),
        CompareAndJump => Phrase("`cmp`, then `ifeq`, `ifne`, `iflt`, `ifle`, `ifgt` or `ifge`"),
        Call | CallMethod | CallHost => Word("call"),
        Return | ReturnValue => Word("return"),
        Exit => Word("call exit(i32)"),
        DoNothing => Word("nop"),

        LoadNumber | LoadString => Word("const"),
        ReadLocal => Word("load"),
        WriteLocal => Word("store"),
        ReadGlobal | ReadField => Word("get"),
        WriteGlobal | WriteField => Word("put"),
        Move => Phrase("`load`, then `store`"),
        Duplicate => Word("dup"),
        Discard => Word("pop"),
        Swap => Word("swap"),

        NewObject => Word("new"),
        NewArray | ReadElement | WriteElement | Length => {
            Absent("APLang has no arrays: chain objects through their fields")
        }
        Free => Absent("objects that nothing reaches are collected"),

        Add => Word("add"),
        Subtract => Word("sub"),
        Multiply => Word("mul"),
        Divide => Word("div"),
        Remainder => Word("rem"),
        Negate => Word("neg"),
        Increment => Phrase("`const 1`, then `add`"),
        Decrement => Phrase("`const 1`, then `sub`"),
        And => Word("and"),
        Or => Word("or"),
        Xor => Word("xor"),
        Invert => Word("not"),
        Not => Word("not bool"),
        ShiftLeft => Word("shl"),
        ShiftRight => Word("shr"),
        ShiftRightUnsigned => Word("ushr"),
        Equal => Phrase("`cmp`, then `ifeq`"),
        NotEqual => Phrase("`cmp`, then `ifne`"),
        Less => Word("lt"),
        LessOrEqual => Word("le"),
        Greater => Word("gt"),
        GreaterOrEqual => Word("ge"),
        Compare => Word("cmp"),
        Convert => Phrase("`conv FROM -> TO`"),

        Print => Phrase("`call print(TYPE)`"),
        PrintLine => Phrase("`call println(TYPE)`"),
        Read => Word("call getByte()"),

        True => Word("const 1: i8"),
        False => Word("const 0: i8"),
        Null => Phrase("`get` of a global that has no initial value"),
        Receiver => Word("load this"),

        ByteType | BoolType => Word("i8"),
        ShortType => Word("i16"),
        IntType | CharType => Word("i32"),
        LongType => Word("i64"),
        UnsignedType => Word("u32"),
        UnsignedLongType => Word("u64"),
        FloatType => Word("f32"),
        DoubleType => Word("f64"),
        StringType => Word("String"),
        AnyType => Word("Any"),
        NoResult => Word("()"),
    }
}
