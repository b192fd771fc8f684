//! How micro-wibble writes each idea.

use super::dialect::MWRT;
use crate::ideas::Wording::{Absent, Phrase, Word};
use crate::ideas::{Idea, Wording};
use crate::settings::Profile;

pub(super) const NO_NATIVES: &str = "mwrt has no native functions: return the results from `main`";

pub(super) fn wording(idea: Idea, profile: &Profile) -> Wording {
    if *profile == MWRT
        && let Some(wording) = difference_in_mwrt(idea)
    {
        return wording;
    }

    use Idea::*;
    match idea {
        DefineFunction => Word(".func"),
        NameArgument => Word(".arg"),
        NameVariable => Word(".var"),
        DefineGlobal => Word(".global"),
        DefineConstant => Word(".const"),
        DefineClass | DefineField | CallMethod | Receiver => {
            Absent("micro-wibble has no classes: an object is a row of numbered slots")
        }
        ChooseEntry => Word(".entry"),

        Jump => Word("jump"),
        JumpIfTrue => Phrase("`if`, then `jump`"),
        JumpIfFalse => Phrase("`unary not`, `if`, then `jump`"),
        CompareAndJump => Phrase("a test such as `binary lt`, `if`, then `jump`"),
        Call => Phrase("the arguments, `ld FUNCTION`, then `calln COUNT`"),
        Return => Word("retn 0"),
        ReturnValue => Word("retn 1"),
        Exit => Word("sys io.exit"),
        DoNothing => Word("nop"),

        LoadNumber => Word("ld"),
        LoadString => Word("ldc"),
        ReadLocal => Word("ldl"),
        WriteLocal => Word("stl"),
        ReadGlobal => Word("ldg"),
        WriteGlobal => Word("stg"),
        Move => Phrase("`ldl`, then `stl`"),
        Duplicate => Word("dup"),
        Discard => Word("drop"),
        Swap => Phrase("`stl` and `ldl` with two spare locals"),

        NewObject | NewArray => Phrase("`newnn SLOTS, COUNT`"),
        ReadField => Word("ldsn"),
        WriteField => Word("stsn"),
        ReadElement => Word("lds"),
        WriteElement => Word("sts"),
        Length => Word("size"),
        Free => Absent("objects that nothing reaches are collected"),

        Add => Word("binary add"),
        Subtract => Word("binary sub"),
        Multiply => Word("binary mul"),
        Divide => Word("binary div"),
        Remainder => Word("binary mod"),
        Negate => Word("unary neg"),
        Increment => Phrase("`ld 1`, then `binary add`"),
        Decrement => Phrase("`ld 1`, then `binary sub`"),
        And => Word("binary and"),
        Or => Word("binary or"),
        Xor => Word("binary xor"),
        Invert => Word("unary inv"),
        Not => Word("unary not"),
        ShiftLeft => Word("binary lsl"),
        ShiftRight => Word("binary asr"),
        ShiftRightUnsigned => Word("binary lsr"),
        Equal => Word("binary eq"),
        NotEqual => Phrase("`binary eq`, then `unary not`"),
        Less => Word("binary lt"),
        LessOrEqual => Phrase("`binary ge`, with the operands swapped"),
        Greater => Phrase("`binary lt`, with the operands swapped"),
        GreaterOrEqual => Word("binary ge"),
        Compare => Phrase("`binary eq` or `binary lt`"),

        Print => Phrase("`sys io.write` for a string, or `sys io.write_int` for a number"),
        PrintLine => {
            Phrase("`sys io.write` or `sys io.write_int`, then `ld 10` and `sys io.write_byte`")
        }
        Read => Word("sys io.read_byte"),
        CallHost => Word("sys"),

        True => Word("ld 1"),
        False | Null => Word("ld 0"),

        Convert | ByteType | ShortType | IntType | LongType | UnsignedType | UnsignedLongType
        | FloatType | DoubleType | BoolType | CharType | StringType | AnyType | NoResult => {
            Absent("micro-wibble has no types: every value is a word")
        }
    }
}

fn difference_in_mwrt(idea: Idea) -> Option<Wording> {
    Some(match idea {
        Idea::Call => Phrase("the arguments, `ldc FUNCTION`, then `calln COUNT`"),
        Idea::LessOrEqual => Word("binary le"),
        Idea::GreaterOrEqual => Phrase("`binary lt`, then `unary not`"),
        Idea::Exit | Idea::Print | Idea::PrintLine | Idea::Read | Idea::CallHost => {
            Absent(NO_NATIVES)
        }
        _ => return None,
    })
}
