//! How WACC writes each idea.

use crate::ideas::Wording::{Absent, Phrase, Word};
use crate::ideas::{Idea, Wording};

pub(super) fn wording(idea: Idea) -> Wording {
    use Idea::*;
    match idea {
        DefineFunction => Word(".func"),
        NameArgument => Word(".arg"),
        NameVariable => Word(".var"),
        DefineGlobal | ReadGlobal | WriteGlobal => {
            Absent("WACC has no globals: keep shared values in an object, and pass that")
        }
        DefineConstant => Phrase("`.string NAME, \"TEXT\"`"),
        DefineClass => Word(".class"),
        DefineField => Word(".field"),
        ChooseEntry => Word(".entry"),

        Jump => Word("jmp"),
        JumpIfTrue => Word("jnz"),
        JumpIfFalse => Phrase("`not`, then `jnz`"),
        CompareAndJump => Phrase("a test such as `lt`, then `jnz`"),
        Call => Word("call"),
        CallMethod => Word("vcall"),
        Return | ReturnValue => Word("ret"),
        Exit => Word("exit"),
        DoNothing => Phrase("`mov r0, r0`"),

        LoadNumber => Word("const"),
        LoadString => Word("ldstr"),
        ReadLocal => Phrase("`ldvar`, or `ldarg` for an argument"),
        WriteLocal => Phrase("`stvar`, or `starg` for an argument"),
        Move => Word("mov"),
        Duplicate | Discard | Swap => Absent("WACC has no stack: values are in registers"),

        NewObject => Word("newobj"),
        ReadField => Word("getfield"),
        WriteField => Word("setfield"),
        NewArray => Word("newarray"),
        ReadElement => Word("aload"),
        WriteElement => Word("astore"),
        Length => Word("len"),
        Free => Word("free"),

        Add => Word("add"),
        Subtract => Word("sub"),
        Multiply => Word("mul"),
        Divide => Word("div"),
        Remainder => Word("mod"),
        Negate => Word("neg"),
        Increment => Phrase("`add` with a register that holds 1"),
        Decrement => Phrase("`sub` with a register that holds 1"),
        And | Or | Xor | Invert | ShiftLeft | ShiftRight | ShiftRightUnsigned => {
            Absent("WACC has no operations on bits: `and`, `or` and `not` are logical")
        }
        Not => Word("not"),
        Equal => Word("eq"),
        NotEqual => Word("ne"),
        Less => Word("lt"),
        LessOrEqual => Word("le"),
        Greater => Word("gt"),
        GreaterOrEqual => Word("ge"),
        Compare => Phrase("`eq`, `ne`, `lt`, `le`, `gt` or `ge`"),

        Print => Phrase("`print_int`, `print_string`, `print_char` or `print_bool`"),
        PrintLine => Phrase("`println_int`, `println_string`, `println_char` or `println_bool`"),
        Read => Phrase("`read_int` or `read_char`"),
        CallHost => Absent("WACC has instructions for input and output, such as `print_int`"),

        True => Phrase("`const d, 1`"),
        False | Null => Phrase("`const d, 0`"),
        Receiver => Phrase("`ldarg d, 0`"),

        Convert | ByteType | ShortType | IntType | LongType | UnsignedType | UnsignedLongType
        | FloatType | DoubleType | BoolType | CharType | StringType | AnyType | NoResult => {
            Absent("WACC has no types: every value is a 32-bit word")
        }
    }
}
